-- The headline spec and horizon, for every week that could be computed.
create or replace view weekly_risk as
select risk.* exclude (is_headline), levels.alert_level
from risk_indicators as risk
left join alert_levels as levels using (country, week)
where risk.is_headline and risk.status = 'ok';
