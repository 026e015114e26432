-- Each scenario has the verdict, and its effect on the cash-flow projection.
alter table scenario_results add column in_default boolean; -- Whether the country is in default, or the policy is one. Then it has no actual probability or rating.
alter table scenario_results add column alert_level varchar; -- The level that would be in force if the change lasted.
alter table scenario_results add column rating_equivalent varchar; -- The verdict's rating, on S&P's scale.
alter table scenario_results add column debt_service_usd double; -- A year's principal and interest on foreign debt.
alter table scenario_results add column months_without_rollover double; -- As in reserve_adequacy.
alter table scenario_results add column projected_debt_to_gdp double; -- At the end of the projection, five years ahead. NULL without a projection.
alter table scenario_results add column projected_financing_needs double; -- Known financing needs over GDP, as the projection's yearly mean.
alter table scenario_results add column assumed_local_rollover double; -- The same of local maturities that no schedule lists, which come on top.
comment on column scenario_results.actual_default_probability is 'The verdict: that a default starts within a year. NULL in default.';
comment on column reverse_stress_tests.threshold is 'The verdict''s distance at which the level begins.';
comment on column reverse_stress_tests.status is 'ok, already there, out of reach, held off only by ratings and spreads, in default, or why values are missing.';
