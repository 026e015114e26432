-- What the verdict reads in each country's stressed week, and the level in force.
-- As in latest_risk, a default that began later, up to $until, voids that week's verdict.
with inputs as (
{verdict_inputs}
),

stressed as (
    select unnest($countries::varchar[]) as country, unnest($weeks::date[]) as week
),

newest as (
    select country, arg_max(in_default, week) as in_default_now
    from weekly_outcomes
    where week <= $until
    group by country
)

select
    inputs.* replace (in_default or coalesce(in_default_now, false) as in_default),
    alert_level,
    not exists (from verdicts where basis <> 'model') as is_plain
from inputs
inner join stressed using (country, week)
left join newest using (country)
left join alert_levels using (country, week)
