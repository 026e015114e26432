-- Simulated distributions for each country's newest week. Values are in the measure's own unit.
create table value_at_risk (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    measure varchar not null, -- assets_usd (asset-at-risk), capital_usd (capital-at-risk), guarantee_usd (credit-at-risk), distance_to_distress, default_probability or spread_bp.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, or why values are missing.
    method varchar not null, -- lognormal, student_t or bootstrap.
    confidence double not null, -- Share of the draws that are no worse than the quantile.
    draws integer not null, -- How many were simulated.
    baseline double, -- Today's value.
    mean double, -- Mean over the draws.
    mean_se double, -- Its standard error.
    quantile double, -- The value at which the bad tail begins.
    value_at_risk double, -- Adverse move from the baseline to the quantile.
    value_at_risk_se double, -- Its standard error, and the quantile's.
    expected_shortfall double, -- Mean adverse move beyond the quantile.
    expected_shortfall_se double, -- Its standard error.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
