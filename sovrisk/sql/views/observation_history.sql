-- Every vintage of the observations in use. Files outrank services over the dates that they span.
create or replace view observation_history as
with file_spans as (
    select country, series, min(date) as first_date, max(date) as last_date
    from meta.vintages
    where origin = 'file'
    group by all
),

in_use as (
    select v.*
    from meta.vintages as v
    left join file_spans as span using (country, series)
    left join meta.service_feeds as feed using (country, series)
    where v.origin = 'file' or (
        v.source = feed.source
        and coalesce(v.date not between span.first_date and span.last_date, true)
    )
),

dated as (
    -- A revision without a publication date supersedes everything loaded before it.
    select *, coalesce(available, max(available) over loaded_so_far, date) as revised
    from in_use
    window loaded_so_far as (partition by country, series, date order by load_id)
)

select
    country, series, date, value, unit, source, available, origin, load_id,
    row_number() over (partition by country, series, date order by revised desc, load_id desc) - 1
        as superseded -- How many later vintages there are: 0 for the current value.
from dated;
