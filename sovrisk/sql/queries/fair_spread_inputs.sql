-- The headline indicators, with the VIX and any quotes.
select
    country, week, distance_to_distress, log_spread_bp, vix,
    cds_1y_bp, cds_3y_bp, cds_5y_bp, embi_bp
from weekly_risk
join balance_sheets using (country, week)
left join market_spreads using (country, week)
