-- Every Friday from the first computed week on, for every country that has one.
with computed as (
    from balance_sheets where status = 'ok'
),

fridays as (
    select unnest(generate_series(min(week), max(week), interval 7 days))::date as week
    from balance_sheets
    where week >= (select min(week) from computed)
)

select
    week, country,
    coalesce(status = 'ok', false) as computed,
    balance_sheets.* exclude (country, week),
    cds_5y_bp, embi_bp
from fridays
cross join (select distinct country from computed)
left join balance_sheets using (country, week)
left join market_spreads using (country, week)
order by week, country
