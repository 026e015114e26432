select country, week, previous_level, lead_weeks from backtest_episodes order by week desc, country
