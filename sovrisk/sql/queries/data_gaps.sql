-- Inputs whose service is down, and those that no service has and a country cannot do without.
select country, series, feed.state, feed.detail
from meta.service_feeds as feed
where feed.state = 'down' or (feed.state = 'missing' and exists (
    from risk_indicators as risk
    join balance_sheets as sheet using (country, week)
    where feed.country in (risk.country, 'USA')
        and risk.is_headline and risk.status <> 'ok' and week = (select max(week) from risk_indicators)
        and list_contains(string_split(coalesce(risk.status_detail, sheet.status_detail), ', '), feed.series)
))
order by all
