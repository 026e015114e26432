-- Each country's newest computed week and its verdict. One that cannot be computed now has a status
-- and no rank. One in default is at distress, with no probability or rating equivalent.
create or replace view latest_risk as
with now as (
    select
        country, week, risk.status,
        coalesce(risk.status_detail, case when risk.status <> 'ok' then sheet.status_detail end) as status_detail
    from risk_indicators as risk
    join balance_sheets as sheet using (country, week)
    where risk.is_headline
    qualify week = max(week) over ()
),

newest as (
    select * from weekly_risk qualify week = max(week) over (partition by country)
),

combined as (
    select country, probability
    from default_risk as risk
    join newest using (country, week)
    where basis = 'combined' and risk.horizon_years = 1
),

flagged as (
    select country, string_agg(distinct series || ' ' || flag, ', ' order by series || ' ' || flag) as flags
    from weekly_flags
    where week = (select max(week) from now)
    group by country
)

select
    now.country,
    newest.week,
    case now.status when 'ok' then rank() over (
        partition by now.status
        order by verdict.verdict_distance nulls first, newest.distance_to_distress
    ) end
        as rank, -- 1 is the worst: countries in default, and then the rest by the verdict's probability.
    case when outcome.in_default then 'distress' else newest.alert_level end
        as alert_level, -- normal, watch, warning or distress.
    now.status, -- ok, or why the run's newest week could not be computed.
    now.status_detail,
    newest.spec,
    newest.horizon_years,
    newest.distance_to_distress,
    newest.distance_to_distress - week_ago.distance_to_distress
        as distance_change_1w, -- Change in distance over one week.
    newest.distance_to_distress - month_ago.distance_to_distress
        as distance_change_4w, -- Change in distance over four weeks.
    newest.distance_to_distress - year_ago.distance_to_distress
        as distance_change_52w, -- Change in distance over 52 weeks.
    newest.default_probability,
    newest.spread_bp,
    market.cds_5y_bp,
    market.embi_bp,
    newest.lcl_usd,
    newest.barrier_usd,
    newest.assets_usd,
    newest.asset_vol,
    sheet.fx_rate_age_days,
    coalesce(newest.data_age_days, sheet.data_age_days) as data_age_days,
    nullif(concat_ws(
        ', ',
        case when sheet.fx_debt_short_assumed then 'fx_debt_short' end,
        case when sheet.fx_interest_assumed then 'fx_interest' end,
        newest.assumed_inputs,
        nullif(array_to_string(list_filter(
            string_split(verdict.assumed_inputs, ', '),
            lambda name: not list_contains(string_split(coalesce(newest.assumed_inputs, ''), ', '), name)
        ), ', '), '')
    ), '')
        as assumed_inputs, -- Series that the barrier, the spec or the verdict lacks, so that an assumed value stands in.
    flagged.flags
        as data_flags, -- Suspicious values that bear on the run's newest week; weekly_flags has the details.
    newest.run_id,
    verdict.probability
        as actual_default_probability, -- The verdict: that an actual default starts within a year.
    verdict.probability_low
        as actual_default_probability_low, -- Lower end of its 90% interval.
    verdict.probability_high
        as actual_default_probability_high, -- Upper end of that interval.
    verdict.probability_5y
        as actual_default_probability_5y, -- The same within five years.
    case when outcome.in_default is not true then combined.probability end
        as combined_default_probability, -- Within a year on basis combined, before any adjustment.
    verdict.rating
        as rating_equivalent, -- The verdict's rating, on S&P's scale.
    outcome.agency_rating,
    outcome.in_default,
    outcome.default_since,
    outcome.default_source,
    outcome.rating_age_days
        as agency_rating_age_days, -- Days since the newest action among the ratings that count.
    verdict.basis
        as verdict_basis, -- The basis of default_risk that the verdict rests on.
    verdict.verdict_distance,
    case when outcome.in_default is not true then levels.pending_level end
        as pending_level, -- The level of this verdict by itself, if it differs because a move has yet to last or to clear the hysteresis.
    verdict.few_private_creditors,
    verdict.adjustment_notches,
    verdict.adjustment_reason,
    verdict.adjustment_until
from now
left join newest using (country)
left join combined using (country)
left join flagged using (country)
left join weekly_outcomes as outcome on outcome.country = now.country and outcome.week = now.week
-- A default that began after the newest computed week voids that week's verdict.
left join verdicts as verdict on verdict.country = now.country and verdict.week = newest.week
    and (verdict.in_default or outcome.in_default is not true)
left join alert_levels as levels on levels.country = now.country and levels.week = newest.week
left join balance_sheets as sheet on sheet.country = now.country and sheet.week = newest.week
left join market_spreads as market on market.country = now.country and market.week = newest.week
left join weekly_risk as week_ago on week_ago.country = now.country and week_ago.week = newest.week - 7
left join weekly_risk as month_ago on month_ago.country = now.country and month_ago.week = newest.week - 28
left join weekly_risk as year_ago on year_ago.country = now.country and year_ago.week = newest.week - 364
order by rank nulls last, now.country;
