-- Policies compared on common random draws. A tail is the quantile at the simulation's confidence.
create table policy_rankings (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    policy varchar not null, -- baseline (no policy), a built-in policy, or one from the settings. NAME as reserves holds that credit line's amount outright.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, or why values are missing.
    rank integer, -- 1 is best, by the column that the setting rank_by names.
    mean_distance_to_distress double, -- Mean distance.
    tail_distance_to_distress double, -- Distance at which the bad tail begins.
    mean_default_probability double, -- Mean risk-neutral default probability.
    tail_default_probability double, -- The same where the bad tail begins.
    mean_spread_bp double, -- Mean risk-neutral spread.
    tail_spread_bp double, -- The same where the bad tail begins.
    mean_distance_change double, -- Mean distance less the baseline's.
    mean_distance_change_se double, -- Its standard error, from the paired draws.
    assets_at_risk_usd double, -- Fall in sovereign assets from today to where the bad tail begins.
    assets_shortfall_usd double, -- Their mean fall within that tail.
    fair_cost_usd double, -- Price of the policy's contracts, or carry on reserves held in place of a credit line. The other columns are net of it.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
