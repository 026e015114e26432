-- Mark the $due alerts after a round of sending. One from before there was a channel stays so until
-- all have it, since it is due only while it is the country's state.
update alerts
set delivery = case
    when list_has_all(
        (select list(channel) from meta.deliveries as sent where sent.alert_id = alerts.alert_id), $channels
    ) then 'sent'
    when delivery = 'no channel' then delivery
    else 'failed'
end
where list_contains($due, alert_id)
