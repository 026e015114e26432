-- One week's balance sheet and headline risk, with the settings that shaped them.
with last_run as (
    select settings from meta.runs
    where as_of is not null and command <> 'backtest'
    order by run_id desc limit 1
)

select
    sheet.*,
    risk.status as risk_status,
    coalesce(risk.status_detail, sheet.status_detail) as risk_status_detail,
    spec, horizon_years, distance_to_distress, default_probability, spread_bp, alert_level,
    agency_rating, in_default,
    settings -> 'specs' as custom_specs,
    fx_forward_assumed and (settings ->> '$.balance_sheet.valuation') = 'forward' as by_parity,
    (
        select week from weekly_risk where country = $country
        order by abs(week - $week), week limit 1
    ) as nearest_week
from balance_sheets as sheet
join risk_indicators as risk using (country, week)
left join alert_levels using (country, week)
left join weekly_outcomes using (country, week)
cross join last_run
where country = $country and week = $week and is_headline
