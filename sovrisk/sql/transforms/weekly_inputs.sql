-- The newest value of each series that was known on each Friday.
with news as (
    -- A revision of an older date does not displace the newest one.
    select *
    from converted
    qualify date = max(date) over (partition by country, series order by known_from)
),

wanted as (
    select weeks.*, rules.*, if(rules.is_global, $global_country, weeks.country) as holder
    from weeks
    cross join series_rules as rules
)

select
    wanted.country, wanted.week, wanted.series,
    news.value, news.unit, news.date, news.source, news.load_id,
    wanted.week - news.date as age_days,
    case
        when age_days > wanted.max_age_days then 'stale'
        when news.value is null then 'unconverted'
        else 'observed'
    end as state
from wanted
asof join news
    on wanted.holder = news.country and wanted.series = news.series and wanted.week >= news.known_from
