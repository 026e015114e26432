select * exclude (run_id)
from backtest_default_alerts
order by
    list_position(['watch', 'warning', 'distress'], level),
    list_position(['verdict', 'headline', 'spec', 'basis', 'rival'], kind), signal
