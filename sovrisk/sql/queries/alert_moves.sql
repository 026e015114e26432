-- For each row of the relation `spans` (country, week, since, is_worse): the verdict of that week,
-- the one from `since` on at which the move began, and what changed between the two.
with judged as not materialized (
    select
        country, week, basis, verdict_distance, sheet_probability, creditors_probability, probability,
        private_debt_to_gdp, adjustment_notches, agency_rating
    from verdicts
    left join weekly_outcomes using (country, week)
    where least(sheet_probability, creditors_probability, probability) > 0
),

starts as (
    select
        spans.country, spans.week,
        arg_max(earlier.week, (if(is_worse, -1, 1) * earlier.probability, earlier.week)) as since
    from spans
    join judged as earlier
        on earlier.country = spans.country and earlier.week >= spans.since and earlier.week < spans.week
    group by all
),

moves as (
    select starts.*, before, after
    from starts
    join judged as before on before.country = starts.country and before.week = starts.since
    join judged as after on after.country = starts.country and after.week = starts.week
),

driven as (
    select
        moves.country, moves.week,
        {
            'exchange rate': sum(from_exchange_rate),
            'volatility': sum(from_volatility),
            'quantities': sum(from_quantities),
            'barrier': sum(from_barrier),
            'interest rate': sum(from_interest_rate)
        } as drivers
    from moves
    join distance_drivers as weekly
        on weekly.country = moves.country and weekly.week > moves.since and weekly.week <= moves.week
    where weekly.lookback_weeks = 1 and weekly.distance_change is not null
    group by all
),

inputs as not materialized (
    select country, week, series, value, unit from weekly_inputs where state = 'observed'
    union all
    select country, week, 'fx_vol', fx_vol, 'fraction' from balance_sheets
),

changed as (
    select
        moves.country, moves.week,
        list({'series': now.series, 'unit': now.unit, 'previous_value': earlier.value, 'value': now.value})
            as inputs
    from moves
    join inputs as now using (country, week)
    join inputs as earlier
        on earlier.country = moves.country and earlier.week = moves.since
        and earlier.series = now.series and earlier.unit = now.unit
    where now.value <> earlier.value
    group by all
)

select moves.*, driven.drivers, coalesce(changed.inputs, []) as inputs
from moves
left join driven using (country, week)
left join changed using (country, week)
