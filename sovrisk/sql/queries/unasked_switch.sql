-- The run in which the headline last changed, if release 0.1.0 went from fundamentals to monitor there.
with headlines as (
    select
        run_id, sovrisk_version, settings ->> 'headline' as headline,
        lag(headline) over (order by run_id) as before
    from meta.runs
    where as_of is not null
    qualify headline <> before
)

select max(run_id)
from (from headlines order by run_id desc limit 1)
where (before, headline, sovrisk_version) = ('fundamentals', 'monitor', '0.1.0')
