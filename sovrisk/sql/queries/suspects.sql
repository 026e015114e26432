-- Each run of equal values in a series, measured against the value before it.
with usual (series, low, high) as (
    values
        ('local_rate', -0.02, 3), ('risk_free_1y', -0.02, 0.2), ('risk_free_5y', -0.02, 0.2),
        ('fx_implied_vol', 0.003, 3), ('vix', 5, 150),
        ('gross_debt', 0.015, 4), ('primary_balance', -0.4, 0.4),
        ('cds_1y', 1, 5e4), ('cds_3y', 3, 5e4), ('cds_5y', 5, 3e4), ('embi', 5, 4e4)
),

sourced as (
    -- The name of a file is no definition: next week's may well have another.
    select o.* replace (if(o.origin = 'file' and ends_with(loads.name, source), 'a file', source) as source)
    from observations as o
    join meta.loads as loads using (load_id)
),

steps as (
    select
        *,
        if(unit = lag(unit) over by_date, lag(value) over by_date, null) as previous,
        -- Two files that mostly agree take turns, so only a source's first value counts.
        if(date = min(date) over (partition by country, series, source), lag(source) over by_date, null)
            as previous_source,
        max(date) over (partition by country, series) as series_end,
        lag(date) over by_date as previous_date
    from sourced
    window by_date as (partition by country, series order by date)
),

runs as (
    select
        *,
        coalesce(lead(previous_date) over (partition by country, series order by date), series_end) as last_date
    from steps
    where value is distinct from previous or previous_source is not null
)

select
    country, series, date, last_date, value, previous, previous_source,
    if(value > 0 and previous > 0, greatest(value / previous, previous / value), null) as ratio,
    if(unit = 'lcu_per_usd' and ratio > 1.3, abs(value * previous - 1), null) as inversion_gap,
    if(unit = 'lcu_per_usd', ratio, null) as fx_jump,
    -- Rates and balances near zero multiply in the ordinary course of things.
    if(unit in ('lcu', 'usd', 'bp', 'index') or series = 'gross_debt', ratio, null) as jump,
    if(unit in ('lcu_per_usd', 'bp', 'index'), last_date - date, null) as frozen_days,
    greatest(low - value, value - high) as range_excess
from runs
left join usual using (series)
order by country, series, date
