-- Each change of a country's state in the weeks that no earlier run has judged. The newest week
-- reported so far is judged again, in case its data were revised.
with seen as (
    select
        country, week, in_default, alert_rule,
        coalesce(alert_level, if(count(alert_level) over (partition by country) > 0, 'no data', null)) as level
    from reported_risk
    qualify row_number() over (partition by country order by week desc, run_id desc) = 1
),

alerted as (
    select country, arg_max(level, alert_id) as level from alerts group by country
),

states as (
    select
        country, week, risk.status, risk.status_detail, risk.spec, risk.horizon_years,
        coalesce(levels.alert_level, 'no data') as level,
        levels.level_cause,
        levels.level_cause is not distinct from 'default' as in_default,
        coalesce(last_value(levels.sharp_fall) over earlier, false) as ended_sharp_fall,
        risk.distance_to_distress,
        last_value(risk.distance_to_distress ignore nulls) over earlier as previous_distance,
        risk.data_age_days
    from risk_indicators as risk
    left join alert_levels as levels using (country, week)
    where risk.is_headline
    window earlier as (partition by country order by week rows between unbounded preceding and 1 preceding)
    -- A country cannot be lost before it has had a level.
    qualify levels.alert_level is not null or count(levels.alert_level) over earlier > 0
        or country in (select country from seen where level is not null)
),

changes as (
    select
        states.*,
        seen.week is null as first_load,
        coalesce(lag(states.level) over by_week, seen.level, alerted.level, 'normal') as previous_level,
        coalesce(lag(states.in_default) over by_week, seen.in_default, states.in_default and not first_load)
            as was_in_default,
        -- Under another rule the same week may have another level, which is no news of the country.
        coalesce(states.week = seen.week, false) and seen.alert_rule is distinct from $alert_rule
            and states.in_default = was_in_default as is_switch
    from states
    left join seen using (country)
    left join alerted using (country)
    where states.week >= coalesce(seen.week, states.week)
    window by_week as (partition by country order by states.week)
    qualify states.level <> previous_level or states.in_default <> was_in_default
)

select
    changes.*, countries.label, sheet.fx_rate_age_days, outcome.default_since, outcome.default_source,
    verdict.basis, verdict.verdict_distance, verdict.few_private_creditors,
    verdict.probability as actual_default_probability,
    verdict.probability_low as actual_default_probability_low,
    verdict.probability_high as actual_default_probability_high,
    verdict.rating as rating_equivalent,
    changes.week = max(changes.week) over (partition by changes.country) as is_present
from changes
join countries using (country)
join balance_sheets as sheet using (country, week)
left join verdicts as verdict using (country, week)
left join weekly_outcomes as outcome using (country, week)
order by changes.week, changes.country
