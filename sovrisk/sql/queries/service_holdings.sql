-- How far each source's stored values reach, and the value from which to ask again for revisions.
with current_values as (
    select country, series, source, date, arg_max(value, load_id) as value
    from meta.vintages
    where origin = 'service'
    group by all
),

numbered as (
    select *, row_number() over (partition by country, series, source order by date desc) as from_end
    from current_values
)

select
    country, series, source,
    max(date) as newest_date,
    max(date) filter (from_end = $overlap) as overlap_date,
    max(value) filter (from_end = $overlap) as overlap_value
from numbered
group by all
