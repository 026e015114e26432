-- One country's computed weeks, with its verdict, its agencies' rating and its spreads.
select
    risk.*,
    verdict.probability as actual_default_probability,
    verdict.rating as rating_equivalent,
    outcome.agency_rating,
    outcome.in_default,
    market.* exclude (country, week, run_id),
    verdict.verdict_distance,
    verdict.few_private_creditors
from weekly_risk as risk
left join verdicts as verdict using (country, week)
left join weekly_outcomes as outcome using (country, week)
left join market_spreads as market using (country, week)
where country = $country
order by week
