-- The inputs whose value this week differs from last week's. A projection drifts every week as the
-- year goes by, so it counts only with a new edition.
with inputs as (
    select country, week, series, value, unit, state, date from weekly_inputs where week in ($week, $week - 7)
    union all
    select country, week, 'fx_vol', fx_vol, 'fraction', 'observed', week
    from balance_sheets where week in ($week, $week - 7)
)

select country, series, unit, earlier.value as previous_value, now.value
from (from inputs where week = $week) as now
join (from inputs where week < $week) as earlier using (country, series, unit)
where now.value <> earlier.value and (now.state not in ('projected', 'scheduled') or now.date <> earlier.date)
