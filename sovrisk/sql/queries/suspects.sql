-- Each run of equal values in a series, measured against the value before it. Jumps and spikes
-- are not here: meta.screened_values has them.
with sourced as (
    -- The name of a file is no definition: next week's may well have another.
    select
        country, series, date, value, unit,
        if(o.origin = 'file' and ends_with(loads.name, source), 'a file', source) as source
    from observations as o
    join meta.loads as loads using (load_id)
    anti join (from meta.screened_values where outcome in ('held', 'spike')) using (country, series, date, value)
),

first_dates as (
    -- Two files that mostly agree take turns, so only a source's first value counts.
    select country, series, min(date) as date, true as is_first_of_source
    from sourced
    group by country, series, source
),

series_ends as (
    select country, series, max(date) as series_end from sourced group by all
),

steps as (
    select
        *,
        if(unit = lag(unit) over by_date, lag(value) over by_date, null) as previous,
        if(is_first_of_source, lag(source) over by_date, null) as previous_source,
        lag(date) over by_date as previous_date,
        lead(date, 3) over by_date as fourth_date
    from sourced
    left join first_dates using (country, series, date)
    window by_date as (partition by country, series order by date)
    qualify value is distinct from previous or previous_source is not null
),

runs as (
    select
        *,
        coalesce(lead(previous_date) over (partition by country, series order by date), series_end) as last_date,
        if(value > 0 and previous > 0, abs(ln(value / previous)), null) as log_change
    from steps
    join series_ends using (country, series)
),

standstills as (
    select * from runs where last_date - date > $frozen_days and fourth_date <= last_date
),

floating as (
    -- A rate that stands still is a peg, unless it moved like a floating one until then.
    select standstills.country, standstills.series, standstills.date
    from standstills
    join runs as earlier
        on earlier.country = standstills.country and earlier.series = standstills.series
        and earlier.date between standstills.date - 91 and standstills.date
    where standstills.unit = 'lcu_per_usd'
    group by all
    having count(*) >= 12
        and median(earlier.log_change * sqrt(365 / (earlier.date - earlier.previous_date))) > 0.02
),

frozen as (
    select country, series, date, last_date - date as frozen_days from standstills where unit = 'bp' or series = 'vix'
    union all
    -- After half a year it has become a peg.
    select country, series, date, last_date - date
    from standstills
    semi join floating using (country, series, date)
    where last_date - date <= 182
)

select
    country, series, date, last_date, value, unit, previous_source, frozen_days,
    if(screened.date is null, previous, null) as previous,
    if(is_missing, 1, 0) as missing,
    (date - previous_date) / 365 as years,
    greatest(low - value, value - high) as range_excess
from runs
left join (select distinct country, series, date from meta.screened_values) as screened using (country, series, date)
left join frozen using (country, series, date)
left join (select *, true as is_missing from missing_zeros) using (country, series, date, value)
join usual using (series)
order by country, series, date
