-- Every country, those in default first, with where it stood a week earlier and why it moved.
-- In braces goes queries/ranking. A level changes when an alert says so: revised data or a new
-- headline alone is no change.
with alerted as (
    select country, arg_min(previous_level, alert_id) as previous_level
    from alerts
    where week = $week
    group by country
)

select
    risk.*, drivers.main_driver,
    if(earlier.country is null, null, coalesce(alerted.previous_level, risk.alert_level)) as previous_level,
    outcome.in_default as was_in_default,
    sheet.reserves_usd, sheet.fx_debt_short_assumed, sheet.fx_interest_assumed, sheet.lcl_vol_method,
    levels.sharp_fall
from ({ranking}) as risk
left join (select country from alert_levels where week = $week - 7) as earlier using (country)
left join (select country, in_default from weekly_outcomes where week = $week - 7) as outcome using (country)
left join alerted using (country)
left join balance_sheets as sheet using (country, week)
left join alert_levels as levels using (country, week)
left join (from distance_drivers where week = $week and lookback_weeks = 1) as drivers using (country, week)
order by risk.in_default is not true, risk.rank nulls last, risk.week desc nulls last, country
