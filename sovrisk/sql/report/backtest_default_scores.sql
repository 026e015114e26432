select * exclude (run_id)
from backtest_default_scores
order by horizon_years, list_position(['verdict', 'headline', 'spec', 'basis', 'rival'], kind), signal, period
