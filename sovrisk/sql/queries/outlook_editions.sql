-- The projections of each recent edition that a country knew in its week, oldest edition first,
-- with the exchange rate on the last Friday before the edition.
with asked as (
    select unnest($countries::varchar[]) as country, unnest($weeks::date[]) as week
),

known as (
    select
        country, available, source, series,
        available - ((isodow(available) + 2) % 7)::integer as week,
        list(year(date)) as years,
        list(value) as values
    from projections
    inner join asked using (country)
    where available between asked.week - $max_age_days::integer and asked.week and series in $series
    group by country, available, source, series
)

select known.*, fx_rate
from known
left join balance_sheets using (country, week)
order by country, available, source, series
