-- The projections of each recent edition that a country knew in its week, oldest edition first,
-- with the exchange rate on the day of the edition.
with asked as (
    select unnest($countries::varchar[]) as country, unnest($weeks::date[]) as week
),

known as (
    select country, available, source, series, list(year(date) order by date) as years, list(value order by date) as values
    from projections
    inner join asked using (country)
    where available between week - $max_age_days::integer and week and series in $series
    group by all
),

rates as (
    select country, week, fx_rate from balance_sheets semi join asked using (country)
)

select known.*, rates.fx_rate
from known
asof left join rates on known.country = rates.country and known.available >= rates.week
order by known.country, available, source, series
