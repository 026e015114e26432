-- The model's inputs on each Friday, from what was known by then. A stale input is NULL.
-- weekly_inputs has the source and age of every one.
create table balance_sheets (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday that ends the week.
    status varchar not null, -- ok, missing input, stale input, inconsistent input or no foreign-currency debt.
    status_detail varchar, -- The inputs behind a status other than ok.
    fx_rate double, -- Spot rate, in local currency per dollar.
    fx_rate_mean double, -- Geometric mean of the spot rate over three years.
    fx_forward_1y double, -- One-year forward rate, in local currency per dollar.
    base_money_usd double, -- Base money.
    lc_debt_usd double, -- Local-currency debt, less the part linked to the dollar.
    lcl_usd double, -- Local-currency liabilities, the junior claim: base money plus local debt.
    fx_vol double, -- Yearly volatility of the exchange rate over the volatility window.
    fx_vol_fast double, -- The same over 30 days.
    fx_vol_slow double, -- The same over three years.
    fx_implied_vol double, -- Volatility implied by currency options.
    quantity_vol double, -- Yearly volatility of base money plus local debt, in local currency.
    quantity_fx_correlation double, -- Correlation of their growth with depreciation.
    lcl_vol double, -- Yearly volatility of the junior claim in dollars.
    lcl_vol_method varchar, -- history or implied, with " and quantities" if they count; or floor (assumed).
    fx_debt_usd double, -- Foreign-currency public debt.
    fx_debt_short_usd double, -- The part of it due within a year.
    fx_interest_usd double, -- A year's interest on it.
    fx_linked_debt_usd double, -- Local debt linked to the dollar, counted as long-term foreign debt.
    long_term_weight double, -- Share of long-term debt that counts in the barrier.
    barrier_usd double, -- Distress barrier: short-term debt, interest and weighted long-term debt.
    reserves_usd double, -- International reserves.
    gdp_usd double, -- A year's GDP at this week's exchange rate.
    primary_balance double, -- Primary fiscal balance over GDP.
    gross_debt double, -- Gross government debt over GDP.
    local_rate double, -- Local policy rate.
    risk_free_1y double, -- One-year dollar yield.
    risk_free_5y double, -- Five-year dollar yield.
    vix double, -- Cboe volatility index, in its own points.
    fx_debt_short_assumed boolean not null, -- Whether short-term debt is an assumed share of the total.
    fx_interest_assumed boolean not null, -- Whether interest comes from an assumed rate.
    fx_linked_debt_assumed boolean not null, -- Whether dollar-linked debt is assumed to be nil.
    fx_forward_assumed boolean not null, -- Whether the forward rate comes from interest parity.
    fx_rate_age_days integer, -- Age of the exchange rate.
    base_money_age_days integer, -- Age of base money.
    lc_debt_age_days integer, -- Age of local debt.
    fx_debt_age_days integer, -- Age of foreign debt.
    fx_debt_short_age_days integer, -- Age of short-term foreign debt.
    fx_interest_age_days integer, -- Age of foreign interest.
    reserves_age_days integer, -- Age of reserves.
    risk_free_age_days integer, -- Age of the one-year dollar yield.
    data_age_days integer, -- Age of the oldest input that the model cannot do without.
    run_id integer not null -- Run that last changed this row.
);
