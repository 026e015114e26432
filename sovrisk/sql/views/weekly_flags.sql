-- The flags that bear on each week's headline or market spreads. Those on dollar rates and the VIX stand under every country.
create or replace view weekly_flags as
with flags as (
    -- A spike is left out, and a change of source without a step changes nothing.
    select flags.* replace (countries.country as country)
    from meta.flags as flags
    join (select distinct country from balance_sheets) as countries
        on flags.country in (countries.country, 'USA')
    where flag not in ('spike', 'splice')
        and series not in (select series from meta.unread_series)
),

inputs as (
    select country, week, series, date, state from weekly_inputs where state <> 'stale'
    union all
    select country, week, 'balance_sheet', week, 'observed' from balance_sheets
)

select
    country,
    inputs.week,
    series,
    flags.date,
    flags.last_date,
    flags.flag,
    flags.detail
from flags
join inputs using (country, series)
where flags.date <= inputs.week and case
    when flag in ('held', 'zero', 'conversion') then inputs.date < flags.date
    when flag in ('redenomination', 'inverted') and inputs.state = 'break' then true
    -- A step stays in the volatility for half a year. A slip of unit may be in every value since.
    when flag in ('jump', 'inverted', 'shift') then inputs.date between flags.date and flags.date + 182
    when flag = 'unit' then inputs.date between flags.date and flags.date + 366
    else inputs.date between flags.date and flags.last_date
end
-- The newest break's remedy covers the earlier ones.
qualify flag <> 'redenomination' or flags.date = max(flags.date) over (partition by country, inputs.week, flag);
