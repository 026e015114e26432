select * exclude (run_id)
from backtest_defaults
order by
    list_position(['verdict', 'headline', 'spec', 'basis', 'rival'], kind), signal,
    default_start desc, country, weeks_before desc
