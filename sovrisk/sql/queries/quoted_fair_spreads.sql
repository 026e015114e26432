-- The fair spreads that have a quote, with their balance sheets.
select fair.* exclude (run_id), sheets.* exclude (country, week, run_id)
from fair_spreads as fair
join balance_sheets as sheets using (country, week)
where market_spread_bp is not null
order by series, country, week
