-- Each country's Fridays as lists, from its first computed week to its last. A gap is a NULL.
with spans as (
    select country, min(week) as first_week, max(week) as last_week from weekly_risk group by all
),

fridays as (
    select
        country,
        unnest(generate_series(first_week, last_week, interval 7 days))::date as week
    from spans
),

weekly as (
    select
        country, week, risk.distance_to_distress, risk.assets_usd, risk.barrier_usd,
        market.cds_5y_bp, market.embi_bp
    from fridays
    left join weekly_risk as risk using (country, week)
    left join market_spreads as market using (country, week)
)

select country, min(week) as first_week, list(columns(* exclude (country, week)) order by week)
from weekly
group by country
