-- Every country, closest to distress first, with the main driver of its week.
select
    risk.*, countries.label, drivers.main_driver,
    sheet.fx_debt_short_assumed, sheet.fx_interest_assumed, sheet.lcl_vol_method,
    sheet.fx_debt_short_assumed or sheet.fx_interest_assumed as barrier_assumed,
    weekly_risk.assumed_inputs as spec_assumed_inputs,
    coalesce(levels.sharp_fall, false) as sharp_fall
from latest_risk as risk
join countries using (country)
left join balance_sheets as sheet using (country, week)
left join weekly_risk using (country, week)
left join alert_levels as levels using (country, week)
left join (from distance_drivers where lookback_weeks = 1) as drivers using (country, week)
order by risk.rank nulls last, risk.week desc nulls last, country
