-- What one country's draws are estimated from: every Friday of the $years up to $week.
select fx_rate, local_rate, gdp_usd * fx_rate as gdp_lcu
from balance_sheets
where country = $country and week between $week - to_years($years) and $week
order by week
