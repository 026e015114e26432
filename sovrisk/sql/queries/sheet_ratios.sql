select
    country, 'balance_sheet' as series, week as date, week as last_date,
    base_money_usd / gdp_usd as base_money_to_gdp,
    nullif(lc_debt_usd, 0) / gdp_usd as lc_debt_to_gdp,
    nullif(fx_debt_usd, 0) / gdp_usd as fx_debt_to_gdp,
    reserves_usd / gdp_usd as reserves_to_gdp,
    lcl_usd / barrier_usd as lcl_to_barrier
from balance_sheets
where direct_status = 'ok' or direct_status_detail like '%GDP%'
order by country, week
