-- The newest exchange rate, if it comes much later than all others, and later than is their habit.
with quotes as (
    select country, date, load_id from observations where series = 'fx_rate' and date <= $newest
),

days as (
    select
        *,
        lag(date, 1) over (order by date) as before,
        lag(date, 2) over (order by date) as before_that
    from (
        select date, count(*) as quotes, any_value(country) as country, any_value(load_id) as load_id
        from quotes
        group by date
    )
)

select country, load_id, before
from days
where date = $newest and quotes = 1
    and date - before > greatest($max_age_days::integer, 2 * (before - before_that))
