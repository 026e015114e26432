-- Changes of level in the last quarter, and any older ones that the last run caught up with.
select *
from alerts
where week <= $week and (week > $week - 91 or (run_id = $run_id and delivery <> 'history'))
order by week desc, direction, alert_id desc
