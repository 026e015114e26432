-- Changes of level in the last 13 weeks, newest first. Earlier weeks' gaps in the data come last.
select *
from alerts
where week between $week - 90 and $week
order by
    level = 'no data' and week < $week, week desc,
    direction, list_position(['distress', 'warning', 'watch', 'normal'], level), alert_id
