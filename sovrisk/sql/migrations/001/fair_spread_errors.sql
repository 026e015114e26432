-- How far the walk-forward fair spreads, and simpler guesses, were from the quotes.
-- Every method of a series is scored on the same country-weeks.
create table fair_spread_errors (
    series varchar not null, -- The market's spread: cds_1y, cds_3y, cds_5y or embi.
    method varchar not null, -- fair, log_log or pooled; or a rival without a balance sheet: trailing_mean, drifting_mean, drifting_mean_and_vix, last_quarter, last_week.
    country_weeks integer not null, -- Quotes scored.
    log_error double not null, -- Root mean square of ln(quote / guess).
    median_error_bp double not null, -- Median absolute error.
    interval_coverage double, -- Share of quotes inside the interval. For fair only.
    run_id integer not null -- Run that last changed this row.
);
