-- $rating_names has a name for each notch from 0. A mean halfway between two takes the lower name.
with weeks as (
    select country, week from balance_sheets
),

rated as (
    select
        country, week,
        avg(notch) as rating_notch,
        min(age_days) as rating_age_days,
        -- Moody's has no grade for a default, so the mean of a defaulter's ratings is seldom D.
        min(date) filter (notch = 0) as rated_default_since,
        string_agg(agency, '; ' order by agency) filter (notch = 0) as rated_default_by
    from weekly_ratings
    where standing = 'counts'
    group by all
),

in_spells as (
    select
        country, week,
        min(default_start) as spell_since,
        arg_min(source, (default_start, source)) as spell_source
    from weeks
    join default_spells using (country)
    where week between known_from and coalesce(in_default_until, week)
    group by all
)

select
    country, week, rating_notch, rating_age_days,
    $rating_names[ceil(rating_notch - 0.5)::integer + 1] as agency_rating,
    spell_since is not null as in_default_spell,
    in_default_spell or (rated_default_since is not null and rating_notch <= 2) as in_default,
    if(in_default, coalesce(spell_since, rated_default_since), null) as default_since,
    if(in_default, coalesce(spell_source, rated_default_by), null) as default_source
from weeks
left join rated using (country, week)
left join in_spells using (country, week)
