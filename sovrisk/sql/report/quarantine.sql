-- The rows that were kept out, by reason.
select
    reason,
    count(*) as rows_quarantined,
    string_agg(distinct concat_ws(' ', country, series), ', ' order by concat_ws(' ', country, series))
        as series
from meta.quarantine
group by reason
order by rows_quarantined desc, reason
