-- Each policy has the verdict, and its effect on the cash-flow projection.
alter table policy_rankings add column in_default boolean; -- Whether the country is in default, or the policy is one. Then it has no actual probability or rating.
alter table policy_rankings add column alert_level varchar; -- The level that would be in force after the policy.
alter table policy_rankings add column actual_default_probability double; -- The verdict after the policy, with no draws: that a default starts within a year.
alter table policy_rankings add column rating_equivalent varchar; -- The verdict's rating, on S&P's scale.
alter table policy_rankings add column distance_to_distress double; -- After the policy, with no draws.
alter table policy_rankings add column distance_change double; -- The same less today's.
alter table policy_rankings add column debt_service_usd double; -- A year's principal and interest on foreign debt.
alter table policy_rankings add column months_without_rollover double; -- As in reserve_adequacy.
alter table policy_rankings add column projected_debt_to_gdp double; -- At the end of the projection, five years ahead. NULL without a projection.
alter table policy_rankings add column projected_financing_needs double; -- Known financing needs over GDP, as the projection's yearly mean.
alter table policy_rankings add column assumed_local_rollover double; -- The same of local maturities that no schedule lists, which come on top.
comment on column policy_rankings.status is 'ok, why the policy is impossible, or why it has figures but is not ranked.';
comment on column policy_rankings.mean_actual_default_probability is 'The verdict''s probability of a default within a year, as a mean over the draws. NULL in default.';
comment on column policy_rankings.carry_usd is 'Part of the cost: real interest on new local debt, beyond what its proceeds earn or save.';
