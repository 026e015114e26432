-- Arrears are material from a share of GDP, which is $material unless $countries have their own in
-- $shares. They must also be a twentieth of what private creditors are owed, since many governments
-- carry a small old dispute for decades. Four times foreign debt stands in for an unknown GDP.
with weeks as (
    select
        country, week, arrears.date, arrears.value, arrears.source, arrears.load_id,
        arrears.value / if(arrears.unit = 'usd', 1, fx_rate) as arrears_usd,
        arrears_usd / gdp_usd as over_gdp,
        arrears_usd >= coalesce(gdp_usd, 4 * fx_debt_usd)
            * coalesce(($shares::double[])[list_position($countries::varchar[], country)], $material)
            and arrears_usd >= 0.05 * coalesce(fx_debt_private_usd, 0) as is_large
    from weekly_inputs as arrears
    join balance_sheets using (country, week)
    where series = 'fx_arrears_private' and state = 'observed' and arrears.value > 0
),

material as (
    from weeks
    where not exists (
        from default_spells as spell
        where spell.country = weeks.country and not from_arrears
            and weeks.date between default_start and coalesce(in_default_until, weeks.date)
    )
    -- Each figure is judged once, so that the exchange rate cannot end a default.
    qualify arg_min(is_large, week) over (partition by country, date, value)
),

numbered as (
    select *, week - 7 * (row_number() over (partition by country order by week))::integer as spell
    from material
)

select
    country,
    min(date) as default_start,
    min(week) as known_from,
    nullif(max(week), (select max(week) from balance_sheets)) as default_end,
    arg_min(
        concat('arrears', ' of ' || round(100 * over_gdp, 1) || '% of GDP', ' on ', date, ' (', source, ')'), week
    ) as source,
    arg_min(load_id, week) as load_id
from numbered
group by country, spell
