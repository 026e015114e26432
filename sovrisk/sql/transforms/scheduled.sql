-- The foreign debt service that falls due within a year of each Friday, where that is more than was
-- last paid. Otherwise a government that stops paying would seem to owe less.
with payments as (
    -- A schedule with nothing but year ends gives each year's total, which is spread over that year.
    select
        *,
        if(bool_and(month(due) = 12 and day(due) = 31) over whole_schedule, 365, 1) as days
    from schedule_history
    where unit = 'usd' and known_from < known_until and {in_batch}
    window whole_schedule as (partition by country, as_of, liability, load_id)
),

shares as (
    select payments.*, week, (least(due, week + 365) - greatest(due - days, week)) / days as share
    from payments
    join weeks on weeks.country = payments.country and week >= known_from and week < known_until
    where due > week and due - days < week + 365
),

totals as (
    select
        country, week, max(as_of) as date, parse_filename(max(source)) as source, max(load_id) as load_id,
        sum((share * principal)::decimal(38, 6))::double as principal,
        sum((share * interest)::decimal(38, 6))::double as interest
    from shares
    group by country, week
),

paid as (
    select
        country, week,
        max(value) filter (series = 'fx_debt') as debt,
        coalesce(max(value) filter (series = 'fx_debt_short'), $short_term_share * debt) as principal_paid,
        coalesce(max(value) filter (series = 'fx_interest'), $fx_interest_rate * debt) as interest_paid
    from latest
    where series in ('fx_debt', 'fx_debt_short', 'fx_interest') and state = 'observed'
    group by country, week
    having debt > 0
),

compared as (
    from totals join paid using (country, week)
)

select country, week, 'fx_debt_short' as series, least(principal, debt) as value, 'usd' as unit, date, source, load_id
from compared
where least(principal, debt) > principal_paid
union all
select country, week, 'fx_interest', interest, 'usd', date, source, load_id
from compared
where interest > interest_paid
