-- Every computed indicator within two dates, beside that week's quotes.
select
    country, week, spec, horizon_years,
    distance_to_distress, log_default_probability, log_spread_bp,
    cds_1y_bp, cds_3y_bp, cds_5y_bp, embi_bp
from risk_indicators
join market_spreads using (country, week)
where status = 'ok' and week between $sample_start and $sample_end
