-- Each loaded edition's projection of debt to GDP, beside the figure that was later published.
-- Debt on the edition's day lies between the last year's and its own year's.
with outcomes as (
    select country, year(date) as year, arg_max(value, date) as outcome
    from observations
    where series = 'gross_debt' and month(date) = 12 and date + $lag_days::integer <= $until
    group by all
),

projected as (
    select
        country, available, year(date) as year, arg_max(value, date) as baseline,
        dayofyear(available) / 365 as elapsed
    from projections
    where series = 'gross_debt' and available <= $until
    group by country, available, year(date)
),

starts as (
    select country, available, outcome + (baseline - outcome) * elapsed as today
    from projected
    inner join (select * replace (year + 1 as year) from outcomes) using (country, year)
    where year = year(available)
)

select
    year - year(available) + (elapsed <= 0.5)::integer as horizon_years,
    today, coalesce(gdp_usd, 0) as gdp_usd, baseline, outcome
from projected
inner join starts using (country, available)
inner join outcomes using (country, year)
asof left join (select country, week as available, gdp_usd from balance_sheets) as sizes using (country, available)
