-- What a channel has yet to accept. An alert raised while there was no channel is sent only if it
-- is still the country's state, which a switch or an upgrade can change without an alert.
with reported as (
    select country, coalesce(alert_level, 'no data') as level, in_default
    from reported_risk
    qualify row_number() over (partition by country order by week desc, run_id desc) = 1
)

select alerts.*
from alerts
left join reported using (country)
qualify delivery in ('pending', 'failed') or (
    delivery = 'no channel' and alerts.level <> 'normal' and alerts.level = reported.level
    and reported.in_default = (cause = 'default' and direction = 'down')
    and alert_id = max(alert_id) over (partition by country)
)
order by alert_id
