-- Last year's figures brought up to date on each Friday, by the projections published until then.
with outturns as (
    select * from latest where series in ('real_growth', 'inflation', 'primary_balance', 'gross_debt', 'gdp')
),

gdp_growth as (
    select
        country, 'gdp' as series, date, available,
        coalesce(
            max(value) filter (series = 'nominal_growth'),
            (1 + max(value) filter (series = 'real_growth')) * (1 + max(value) filter (series = 'inflation')) - 1
        ) as value,
        max(unit) as unit, max(source) as source, max(load_id) as load_id
    from projections
    where series in ('nominal_growth', 'real_growth', 'inflation') and {in_batch}
    group by country, date, available
),

editions as (
    -- Debt is read for today, and a rate or balance for the twelve months ahead.
    select
        country, series, date, available, value, unit, source, load_id,
        row_number() over (order by available, date, country, series) as recency,
        date - if(series in ('gross_debt', 'gdp'), 0, 365) as centre,
        greatest(available, centre - 364) as first_day,
        least(
            lead(available) over by_edition - 1,
            centre + if(series = 'gdp', 730, 364),
            available + max_age_days::integer,
            $last_week
        ) as last_day
    from (
        from projections where series in ('real_growth', 'inflation', 'primary_balance', 'gross_debt') and {in_batch}
        union all by name
        from gdp_growth where value is not null
    )
    join series_rules using (series)
    window by_edition as (partition by country, series, date order by available)
),

in_force as (
    select
        country, series, date, centre, available, value, recency,
        $last_week - 7 * unnest(range(($last_week - last_day + 6) // 7, ($last_week - first_day) // 7 + 1))::integer as week
    from editions
    where first_day <= last_day
),

newer as (
    -- A projection yields to the outturn of its year, and an edition to an outturn half a year later.
    -- A rate that comes monthly or quarterly is fresher than any edition.
    select in_force.*, outturns.date as outturn_date, outturns.value as outturn, outturns.state, outturns.max_age_days
    from in_force
    left join outturns using (country, week, series)
    where outturns.state is distinct from 'observed'
        or (in_force.date > outturns.date and in_force.available > outturns.date - 183 and (is_annual or series = 'gdp'))
),

blends as (
    -- The weight passes evenly from one year to the next. Decimals add exactly in any order.
    select
        country, week, series, max(recency) as recency,
        max(if(series = 'gross_debt' and state = 'observed', greatest(365 - (week - outturn_date), 0), 0)) as outturn_weight,
        (sum((value * (365 - abs(week - centre)))::decimal(38, 18))::double + coalesce(max(outturn) * outturn_weight, 0))
            / (sum(365 - abs(week - centre)) + outturn_weight) as value
    from newer
    where series <> 'gdp'
    group by country, week, series
    having max(date) >= week
),

rolled_forward as (
    -- Otherwise an old GDP would meet today's exchange rate, and shrink with every inflation.
    select
        country, week, series,
        max(recency) as recency,
        exp(sum((ln(1 + value) * (least(date, week) - greatest(date - 365, outturn_date)) / 365)::decimal(38, 18))::double) as factor
    from newer
    where series = 'gdp' and state = 'observed' and week > outturn_date
    group by country, week, series
)

select blends.* exclude (recency, outturn_weight), unit, available as date, source, load_id, null::integer as max_age_days
from blends
join editions using (recency)
union all by name
select
    outturns.* exclude (state, is_annual) replace (
        outturns.value * factor as value,
        outturns.source || ', grown by ' || editions.source as source
    )
from rolled_forward
join outturns using (country, week, series)
join editions using (recency)
