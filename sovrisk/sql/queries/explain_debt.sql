-- Where one week's projection of debt starts and ends, and its verdict. Only a run's last week has one.
select
    debt_risk, debt_risk_reasons, debt_to_gdp_today, year, debt_to_gdp,
    debt_to_gdp_p05, debt_to_gdp_p50, debt_to_gdp_p95, baseline, baseline_source
from debt_sustainability
where country = $country and week = $week and debt_risk is not null
order by horizon_years desc
limit 1
