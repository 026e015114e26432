-- Every release of each series that has a large step, in the order of publication.
with screened as not materialized (
    -- A zero has no ratio to its neighbours, unless the series has a floor.
    select published.*, ln(smallest_jump) as max_log_ratio, ln(greatest(value, floor)) as level
    from published
    join series_rules using (series)
    where greatest(value, floor) > 0
),

wide_ranging as (
    select country, series, unit from screened group by all having max(level) - min(level) > min(max_log_ratio)
),

jumping as (
    select country, series, unit
    from screened
    semi join wide_ranging using (country, series, unit)
    qualify abs(level - lag(level) over (partition by country, series, unit order by known_from, date)) > max_log_ratio
),

releases as (
    from screened semi join jumping using (country, series, unit)
),

second_sources as (
    -- Also a source that another outranks.
    select releases.release_id, min(coalesce(other.available, other.date + rules.lag_days::integer)) as seconded_on
    from releases
    join meta.vintages as other using (country, series, date, unit)
    join meta.loads as loads on loads.load_id = other.load_id
    join series_rules as rules using (series)
    where other.source <> releases.source
        and loads.withdrawn_run_id is null
        and abs(other.value - releases.value) <= 0.2 * abs(releases.value)
    group by all
),

declared as (
    select arg_min(release_id, (releases.date, known_from)) as release_id, true as is_declared
    from releases
    join declared_moves as moves on moves.country = releases.country and releases.date >= moves.date
    where series = 'fx_rate'
    group by moves.country, moves.date
)

select country, series, unit, release_id, known_from, date, value, seconded_on, coalesce(is_declared, false)
from releases
left join second_sources using (release_id)
left join (select distinct * from declared) using (release_id)
order by country, series, unit, known_from, date
