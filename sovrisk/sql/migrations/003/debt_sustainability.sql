-- The path of debt becomes a projection by calendar year, with a verdict of its own.
alter table debt_sustainability add column year integer; -- Calendar year that the row ends: the year's end nearest to horizon_years ahead.
alter table debt_sustainability add column baseline varchar; -- Whose baseline it is: own, official or rule.
alter table debt_sustainability add column baseline_source varchar; -- The user's file, or the publisher and day of the edition.
alter table debt_sustainability add column debt_to_gdp_p50 double; -- Median of the fan: where debt has typically ended after a baseline like this.
alter table debt_sustainability add column residual double; -- The part of change_from_other that the baseline's deficit does not explain. The first also joins today's debt to an official path.
alter table debt_sustainability add column known_financing_needs double; -- gross_financing_needs without the local debt whose maturity is only assumed.
alter table debt_sustainability add column debt_risk varchar; -- low, moderate or high, from the whole projection, so the same at each horizon. High in default.
alter table debt_sustainability add column debt_risk_score double; -- The worst signal over its threshold. At 1 or more the risk is high.
alter table debt_sustainability add column debt_risk_framework varchar; -- market access, or official lenders where their thresholds apply too.
alter table debt_sustainability add column debt_risk_reasons varchar; -- The reasons for debt_risk, in a sentence.
alter table debt_sustainability add column probability_not_stabilising double; -- Share of the fan in which debt to GDP is higher in five years than today.
alter table debt_sustainability add column within_benchmark boolean; -- The risk-based test of Gray et al. (2008): whether actual_default_probability is within the benchmark.
update debt_sustainability set within_benchmark = sustainable;
comment on table debt_sustainability is 'Debt to GDP for one to five years, with its fan and debt_risk, beside the default probability against a benchmark.';
comment on column debt_sustainability.sustainable is 'False if debt_risk is high or the country is in default. NULL without a projection.';
comment on column debt_sustainability.debt_to_gdp_today is 'Where the projection starts: today''s debt at today''s exchange rate.';
comment on column debt_sustainability.debt_to_gdp is 'The baseline at the end of the year, after any shock or policy.';
comment on column debt_sustainability.debt_to_gdp_p05 is '5th percentile of the fan, which is sized from the errors of past projections.';
comment on column debt_sustainability.debt_to_gdp_p25 is '25th percentile of the fan.';
comment on column debt_sustainability.debt_to_gdp_p75 is '75th percentile of the fan.';
comment on column debt_sustainability.debt_to_gdp_p95 is '95th percentile of the fan.';
comment on column debt_sustainability.primary_balance is 'Over GDP, in this year: the baseline''s, after any shock or policy.';
comment on column debt_sustainability.inflation is 'Of the GDP deflator in this year, or of consumer prices where that is not projected.';
comment on column debt_sustainability.gross_financing_needs is 'Primary deficit, interest and maturing debt at a yearly rate since the last row, and one-off flows, over GDP.';
comment on column debt_sustainability.change_from_primary_balance is 'The primary deficit''s part in the change of debt_to_gdp since the last row, or since today. The six parts add up.';
comment on column debt_sustainability.change_from_other is 'The part of the residual, contingent liabilities, debt operations and other one-off flows.';
