-- Every edition of the projections, in base units. Within an edition a file outranks a service,
-- and a later load an earlier one. Those known on a day have available <= that day.
create or replace view projections as
select country, series, date, value, unit, available, source, load_id
from meta.projection_vintages
where load_id not in (select load_id from meta.loads where withdrawn_run_id is not null)
qualify row_number() over (
    partition by country, series, date, available order by origin = 'file' desc, load_id desc
) = 1;
