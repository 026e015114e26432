-- Each week of each country that was computed or in default, in no order.
select
    list_position($countries, country) - 1 as place,
    ($week - week) // 7 as weeks_ago,
    verdict.probability,
    coalesce(verdict.verdict_distance, risk.distance_to_distress) as verdict_distance,
    (list_position($rating_names, verdict.rating) - 1)::double as notch,
    outcomes.rating_notch as agency_notch,
    outcomes.in_default::double as in_default,
    risk.distance_to_distress, risk.assets_usd, risk.barrier_usd,
    market.cds_5y_bp, market.embi_bp
from (from risk_indicators where is_headline) as risk
left join verdicts as verdict using (country, week)
left join weekly_outcomes as outcomes using (country, week)
left join market_spreads as market using (country, week)
where week <= $week and list_contains($countries, country) and (risk.status = 'ok' or outcomes.in_default)
