-- Payments due, in base units. A later load replaces a liability's whole schedule for the same
-- as_of, and a file outranks a service.
create or replace view debt_schedules as
select * exclude (origin)
from meta.schedule_vintages
where load_id not in (select load_id from meta.loads where withdrawn_run_id is not null)
qualify rank() over (
    partition by country, as_of, liability order by origin = 'file' desc, load_id desc
) = 1;
