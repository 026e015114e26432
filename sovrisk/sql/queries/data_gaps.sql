-- Inputs that a service could not supply, and that no file makes up for.
select country, series, feed.state, feed.detail
from meta.service_feeds as feed
where feed.state = 'down' or (feed.state = 'missing' and not exists (
    from weekly_inputs as known
    where known.state = 'observed' and known.series = feed.series
        and feed.country in (known.country, 'USA')
        and known.week = (select max(week) from balance_sheets)
))
order by all
