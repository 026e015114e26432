-- The headline's every week with what a verdict reads, of all countries or of one country's $week.
with adjusted as (
    select country, week, notches, reason, until
    from balance_sheets
    join adjustments using (country)
    where week between first_week and until and week < coalesce(removed_week, week + 1)
    qualify adjustments.run_id = max(adjustments.run_id) over (partition by country, week)
)

select
    country, week, risk.distance_to_distress,
    sheet.fx_debt_private_usd, sheet.fx_debt_usd, sheet.gdp_usd, sheet.governance,
    1970 + epoch(week) / (365.25 * 86400) as year,
    outcome.rating_notch as agency_notch,
    coalesce(cds_5y_bp, embi_bp, cds_3y_bp, cds_1y_bp) as spread_bp,
    coalesce(outcome.in_default, false) as in_default,
    adjusted.notches as adjustment_notches,
    adjusted.reason as adjustment_reason,
    adjusted.until as adjustment_until
from risk_indicators as risk
join balance_sheets as sheet using (country, week)
left join weekly_outcomes as outcome using (country, week)
left join market_spreads using (country, week)
left join adjusted using (country, week)
where risk.is_headline and ($country::varchar is null or (country, week) = ($country, $week::date))
order by country, week
