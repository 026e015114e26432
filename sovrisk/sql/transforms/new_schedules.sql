-- The offered schedules that differ in any payment from the stored ones, each of them whole.
with stored as (
    select country, as_of, liability, due, principal, interest, unit
    from meta.schedule_vintages
    semi join offered using (country, as_of, liability)
    where origin = $origin
        and load_id not in (select load_id from meta.loads where withdrawn_run_id is not null)
    qualify load_id = max(load_id) over (partition by country, as_of, liability)
),

payments as (
    select country, as_of, liability, due::date, principal, interest, unit from offered
),

changed as (
    (from payments except all from stored) union all (from stored except all from payments)
)

select offered.*, $name as source, $origin as origin, $load_id as load_id
from offered
semi join changed using (country, as_of, liability)
order by country, as_of, liability, due
