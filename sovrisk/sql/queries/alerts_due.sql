-- What a channel has yet to accept. An alert raised while there was no channel is sent only if it
-- is still the country's state.
select alert_id, message
from alerts
qualify delivery in ('pending', 'failed') or (
    delivery = 'no channel' and level <> 'normal' and alert_id = max(alert_id) over (partition by country)
)
order by alert_id
