-- One week's distances under every spec and horizon but the headline.
select
    spec, horizon_years, distance_to_distress, asset_vol, risk.status,
    coalesce(risk.status_detail, sheet.status_detail) as status_detail
from risk_indicators as risk
join balance_sheets as sheet using (country, week)
where country = $country and week = $week and not is_headline
order by spec desc
