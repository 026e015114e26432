-- Each vintage, with the days on which it was the best knowledge of its date.
with dated as (
    select *, coalesce(available, date + rules.lag_days::integer) as known_from
    from observation_history
    join series_rules as rules using (series)
    anti join missing_zeros using (country, series, date, value)
    where rules.is_global = (country = $global_country)
),

lasting as (
    select
        country, series, date, value, unit, source, load_id, known_from,
        coalesce(min(known_from) over later_vintages, date '9999-01-01') as known_until
    from dated
    window later_vintages as (
        partition by country, series, date order by superseded
        rows between unbounded preceding and 1 preceding
    )
    qualify known_from < known_until
)

select *, row_number() over () as release_id from lasting
