-- Changes of level in the last 13 weeks, newest first.
select * from alerts where week between $week - 90 and $week order by week desc, direction, alert_id
