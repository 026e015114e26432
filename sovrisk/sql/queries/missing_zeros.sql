-- The zeros that stand for "not reported". Only a debt can have been nil from the start.
with stocks as (
    select *, min(date) filter (value > 0) over (partition by country, series) as first_held
    from meta.vintages
    semi join (from meta.vintages where value = 0 and list_contains($stocks, series)) using (country, series)
    where load_id not in (select load_id from meta.loads where withdrawn_run_id is not null)
)

select distinct country, series, date, value
from stocks
where value = 0
    and (date >= first_held or series not in ('fx_debt', 'lc_debt'))
    and not list_contains($real_zeros::varchar[], country || ' ' || series)
