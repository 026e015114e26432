-- Where each country stands now, and the alert that brought it there, if one did.
with reported as (
    select country, week, coalesce(alert_level, 'no data') as level
    from reported_risk
    qualify run_id = max(run_id) over (partition by country)
),

newest as (
    select country, week, level, previous_level, direction, cause, reason
    from alerts
    qualify alert_id = max(alert_id) over (partition by country)
)

select
    risk.* replace (reported.week as week), countries.label, reported.level,
    newest.week as entered, newest.previous_level, newest.direction, newest.cause, newest.reason
from latest_risk as risk
join countries using (country)
join reported using (country)
left join newest on newest.country = risk.country and newest.level = reported.level
