-- The last validation of each file, service and table, those with failures first.
with newest as (
    select * from meta.validations qualify run_id = max(run_id) over (partition by suite, subject)
)

select
    subject,
    count(*) as checks,
    count(*) filter (rows_failed > 0) as checks_failed,
    max(rows_checked) as rows_checked
from newest
group by subject
order by checks_failed desc, subject
