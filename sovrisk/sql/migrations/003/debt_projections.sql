-- The cash-flow projection of public debt, by calendar year. Flows are those of the period, so the
-- first row holds only what is left of this year. What is not in dollars is a share of the year's GDP.
create table debt_projections (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday from which the projection starts.
    year integer not null, -- Calendar year.
    spec varchar not null, -- The headline spec, which the projection does not read.
    horizon_years integer not null, -- That spec's horizon.
    status varchar not null, -- ok, or why values are missing.
    period_years double, -- Length of the period: less than 1 in the first row.
    gdp_usd double, -- The year's GDP, at the exchange rate that ends it.
    debt_to_gdp double, -- At the end of the year: opening_debt_to_gdp and the five columns after it.
    local_debt_to_gdp double, -- The part in local currency.
    foreign_debt_to_gdp double, -- The part in foreign currency or linked to the dollar.
    opening_debt_to_gdp double, -- Today's, or that at the end of the year before.
    change_from_revaluation double, -- What growth, inflation and the exchange rate do to the opening ratio.
    primary_deficit double, -- Negative for a surplus.
    interest double, -- On all debt.
    residual double, -- Borrowing that the deficit does not explain. The first also joins today's debt to an official path.
    one_off_flows double, -- Contingent liabilities and debt operations, or assets bought once no debt is left.
    foreign_principal double, -- Foreign debt that matures.
    local_principal double, -- Local debt that matures.
    assumed_local_principal double, -- The part of it that rests on the assumption local_maturity_years.
    gross_financing_needs double, -- Primary deficit, interest, both principals and one-off borrowing. Negative is a surplus of cash.
    foreign_principal_usd double, -- Foreign debt that matures, old and new.
    foreign_interest_usd double, -- Interest on foreign debt, old and new.
    external_financing_need_usd double, -- Foreign principal, the current account deficit (else foreign interest) and the economy's short-term external debt.
    reserves_usd double, -- Today's reserves.
    external_need_to_reserves double, -- The external financing need at a yearly rate, over those reserves.
    assumed varchar, -- Unused: debt_sustainability lists the projection's assumptions.
    run_id integer not null -- Run that last changed this row.
);
