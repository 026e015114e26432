-- The current values that each source has given, from which a fetch goes on.
select country, series, source, date, arg_max(value, load_id) as value
from meta.vintages
anti join meta.service_rejections using (country, series, source, date)
where origin = 'service'
    and load_id not in (select load_id from meta.loads where withdrawn_run_id is not null)
group by all
order by all
