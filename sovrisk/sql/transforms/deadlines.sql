-- Each release that was the newest of its series when it came out, and the age at which it is
-- stale. That age follows the publisher's habit, as this release and the three before it show it.
with newest as (
    -- A revision of an older date does not displace the newest one.
    select *
    from published
    qualify date = max(date) over (partition by country, series order by known_from)
),

releases as (
    select
        country, series, date,
        date - lag(date) over by_date as gap,
        min(known_from) - date as delay,
        arg_min(source, known_from) is distinct from lag(arg_min(source, known_from)) over by_date as new_source
    from newest
    group by country, series, date
    window by_date as (partition by country, series order by date)
),

habits as (
    select
        country, series, date,
        -- A middle value, so that one hole or one late release sets no habit.
        middle(gap, lag(gap, 1) over by_date, lag(gap, 2) over by_date) as usual_gap,
        middle(delay, lag(delay, 1) over by_date, lag(delay, 2) over by_date) as usual_delay,
        -- A series that turns monthly shows it at once, by its last business day of a month.
        last_day(date) - date <= 3 and (gap >= 26 or (new_source and date = last_day(date))) as is_month_end
    from releases
    window by_date as (partition by country, series order by date)
),

deadlines as (
    select
        country, series, date,
        least(greatest(usual_gap, if(is_month_end, 31, 1)), rules.longest_period_days) as period,
        -- Annual figures take up to nine months, and a fiscal year's come out with the calendar year's.
        greatest(usual_delay, if(period > 300, 275 + (make_date(year(date), 12, 31) - date), 0)) as delay,
        coalesce(usual_gap > 300, true) as is_annual,
        least(greatest(period, 7), 92) as grace,
        coalesce(rules.own_max_age_days, greatest(rules.max_age_days, period + delay + grace)) as max_age_days
    from habits
    join series_rules as rules using (series)
)

select newest.*, is_annual, deadlines.max_age_days::integer as max_age_days
from newest
join deadlines using (country, series, date)
