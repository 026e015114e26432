select * exclude (run_id)
from backtest_frequencies
order by
    list_position(['verdict', 'headline', 'spec', 'basis', 'rival'], kind), signal,
    horizon_years, band = 'all', predicted
