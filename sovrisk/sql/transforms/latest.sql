-- The newest value of each series that was known on each Friday.
with spans as (
    -- Weeks are counted back from the last one. Most daily quotes are in use on no Friday.
    select
        *,
        floor(($last_week - known_from) / 7)::integer as most_weeks_back,
        greatest(floor(($last_week - lead(known_from) over by_release) / 7)::integer + 1, 0) as fewest_weeks_back
    from news
    where {in_batch} or country = $global_country
    window by_release as (partition by country, series order by known_from)
    qualify most_weeks_back >= fewest_weeks_back
),

fridays as (
    select
        spans.* replace (
            coalesce(converted.unit, spans.unit) as unit,
            if(converted.unit is null, spans.value, converted.value) as value
        ),
        release_id in (from frozen_quotes) as is_frozen,
        $last_week - 7 * unnest(range(fewest_weeks_back, most_weeks_back + 1))::integer as week
    from spans
    left join converted using (release_id)
),

by_country as (
    select fridays.* from fridays semi join weeks using (country, week)
    union all by name
    select weeks.country, fridays.* exclude (country)
    from fridays
    join (from weeks where {in_batch}) as weeks using (week)
    where fridays.country = $global_country
),

broken_weeks as (
    -- Until the break has left the longest window, the week would mix two units.
    select distinct weeks.country, weeks.week, rulings.series, true as is_broken
    from rulings
    join weeks on weeks.country = rulings.country and weeks.week >= rulings.used_from
    where rulings.breaks_series
        and weeks.week < least(rulings.used_until, rulings.date + greatest($vol_window_days::integer, 1096))
)

select
    country, week, series, value, unit, date, source, load_id, max_age_days, is_annual,
    case
        when is_broken then 'break' -- First, since a newer quote would not mend it.
        when week - date > max_age_days then 'stale'
        when value is null then 'unconverted'
        when is_frozen then 'frozen'
        else 'observed'
    end as state
from by_country
left join broken_weeks using (country, week, series)
