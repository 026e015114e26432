-- Every country on every Friday, from the first week that any spec could compute. Only weeks from
-- $since to $until count and, unless the list is empty, only the $countries.
with sheets as (
    from balance_sheets
    where week between $since and $until
        and (len($countries::varchar[]) = 0 or list_contains($countries::varchar[], country))
),

fridays as (
    select unnest(generate_series(min(week), max(week), interval 7 days))::date as week
    from sheets
    where week >= (select min(week) from sheets where 'ok' in (status, direct_status))
)

select
    week, country,
    coalesce(status = 'ok', false) as status,
    coalesce(direct_status = 'ok', false) as direct_status,
    columns(lambda name: list_contains($sheet_columns, name)),
    cds_5y_bp, embi_bp, coalesce(cds_3y_bp, cds_1y_bp) as shorter_cds_bp,
    coalesce(adjustment_notches, 0) as adjustment_notches
from fridays
cross join (select distinct country from sheets)
left join sheets using (country, week)
left join market_spreads using (country, week)
left join (select country, week, adjustment_notches from verdicts) using (country, week)
order by week, country
