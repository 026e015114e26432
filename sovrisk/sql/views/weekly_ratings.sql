-- Each agency's newest rating on each Friday, with its age and whether it still counts.
create or replace view weekly_ratings as
with actions as (
    select
        country, agency, date as week, date, rating, notch,
        -- An agency can be some days later than a list of defaults in seeing one.
        case when notch = 0 then (
            select min(in_default_until) from default_spells as spell
            where spell.country = action.country
                and action.date between spell.default_start - 90 and spell.in_default_until + 30
        ) end as spell_end
    from ratings as action
),

in_force as (
    -- A list of defaults has to guess some ends. C, Moody's lowest grade, says that this one has not come.
    select
        *,
        coalesce(week > spell_end, false) and max(notch) over (partition by country, week) <> 1 as is_over
    from (
        select country, week, agency
        from balance_sheets
        join (select distinct country, agency from ratings) using (country)
    ) as asked
    asof join actions using (country, agency, week)
    where notch is not null
),

compared as (
    select
        *,
        max(date) filter (not is_over) over agencies as newest_date,
        arg_max(notch, (date, -notch)) filter (not is_over) over agencies as newest_notch
    from in_force
    window agencies as (partition by country, week)
)

select
    country,
    week,
    agency,
    rating,
    notch,
    date,
    (week - date)::integer
        as age_days, -- Days from the rating action to the Friday.
    case
        when is_over then 'default ended'
        when newest_date - date > 730 and abs(notch - newest_notch) > 1 then 'superseded'
        else 'counts'
    end
        as standing -- counts; default ended (a default rating whose spell is over); or superseded (over two years older than the newest rating, and over a notch from it).
from compared;
