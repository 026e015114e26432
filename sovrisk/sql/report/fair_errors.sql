-- The fair spread's errors beside those of two guesses that need no balance sheet.
select
    series,
    any_value(country_weeks) as country_weeks,
    max(interval_coverage) as interval_coverage,
    max(median_error_bp) filter (method = 'fair') as fair_bp,
    max(median_error_bp) filter (method = 'drifting_mean_and_vix') as mean_and_vix_bp,
    max(median_error_bp) filter (method = 'last_week') as last_week_bp
from fair_spread_errors
group by series
order by series
