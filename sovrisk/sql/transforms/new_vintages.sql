-- The offered rows that say something new. One that only repeats what its own file said before is
-- not new either, so a weekly export does not undo a correction kept in another file.
with stored as (
    select v.*, loads.name = $name as same_name, ends_with(loads.name, v.source) as is_file_name
    from {vintages} as v
    join meta.loads as loads using (load_id)
    semi join (select distinct country, series from offered) using (country, series)
    where v.origin = $origin and loads.withdrawn_run_id is null
),

said as (
    select *
    from stored
    window same_fact as (partition by country, series, date, available, if(origin = 'service', source, ''))
    qualify load_id in (max(load_id) over same_fact, max(load_id) filter (same_name) over same_fact)
)

select offered.*, $origin as origin, $load_id as load_id
from offered
anti join said
    on offered.country = said.country
    and offered.series = said.series
    and offered.date = said.date
    and offered.available is not distinct from said.available
    and offered.unit = said.unit
    -- The same sum in millions and in billions can differ in the last bit.
    and abs(offered.value - said.value) <= 1e-14 * abs(said.value)
    -- A second source for a value is worth keeping, but another file's name is no second source.
    and (offered.source = said.source or ($origin = 'file' and (said.is_file_name or ends_with($name, offered.source))))
order by country, series, date, available
