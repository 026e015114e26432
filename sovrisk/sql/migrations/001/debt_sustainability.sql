-- Default probability against a benchmark for one to five years, beside the path of debt to GDP.
create table debt_sustainability (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    horizon_years integer not null, -- Years ahead.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    status varchar not null, -- ok, or why values are missing.
    benchmark varchar not null, -- A rating, or a one-year default probability.
    default_probability double, -- Risk-neutral, over the horizon.
    actual_default_probability double, -- The same after the market price of risk. This is compared with the benchmark.
    benchmark_probability double, -- The benchmark over the horizon.
    sustainable boolean, -- Whether the probability is within the benchmark today.
    probability_within double, -- Share of the draws in which it is within the benchmark.
    restoring_surplus double, -- Yearly share of GDP to add to the primary balance, for surplus_years, to be within it.
    debt_path_status varchar not null, -- ok, or why the columns on debt to GDP are missing.
    debt_to_gdp_today double, -- Where the path starts.
    debt_to_gdp double, -- Central projection for the end of the horizon.
    debt_to_gdp_p05 double, -- 5th percentile of the simulated paths.
    debt_to_gdp_p25 double, -- 25th percentile of the simulated paths.
    debt_to_gdp_p75 double, -- 75th percentile of the simulated paths.
    debt_to_gdp_p95 double, -- 95th percentile of the simulated paths.
    primary_balance double, -- Today's, over GDP, held along the path.
    stabilising_balance double, -- The primary balance that would hold debt to GDP where it is.
    interest_rate double, -- Nominal rate on the debt along the path.
    nominal_growth double, -- Growth of GDP in local currency along the path.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
