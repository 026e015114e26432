-- The newest week of each country, unless its last report said the same.
with now as (
    select
        country, week, status, spec, horizon_years,
        risk.distance_to_distress, default_probability, spread_bp, alert_level,
        levels.level_cause is not distinct from 'default' as in_default,
        verdicts.probability as actual_default_probability,
        $alert_rule as alert_rule
    from risk_indicators as risk
    left join alert_levels as levels using (country, week)
    left join verdicts using (country, week)
    where is_headline and week = $last_week
),

before as (
    select * exclude (reported_at, run_id)
    from reported_risk
    qualify run_id = max(run_id) over (partition by country)
)

select *, $started_at as reported_at, $run_id as run_id
from (from now except from before)
order by country
