-- The payments of each country's schedule as it was known in its newest week up to
-- $until, beside what the compound option model needs from that week.
with newest_week as (
    select country, week, lcl_usd, lcl_vol, risk_free
    from weekly_risk
    where week <= $until
    qualify week = max(week) over (partition by country)
),

positions as (
    select
        newest_week.* exclude (risk_free),
        -- A spec that discounts assets instead of the barrier stores a rate of zero.
        coalesce(
            nullif(newest_week.risk_free, 0),
            balance_sheets.risk_free_5y,
            balance_sheets.risk_free_1y,
            $assumed_rate
        ) as risk_free,
        balance_sheets.fx_rate,
        balance_sheets.fx_debt_usd + coalesce(balance_sheets.fx_linked_debt_usd, 0) as debt_usd
    from newest_week
    inner join balance_sheets using (country, week)
)

select positions.*, as_of, liability, due, principal, interest, unit
from positions
inner join schedule_history using (country)
where known_from <= week and week < known_until
order by country, due, liability, principal, interest
