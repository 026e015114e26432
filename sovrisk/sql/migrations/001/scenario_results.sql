-- The balance sheet and its risk under each scenario, for each country's newest week.
-- Assets are reserves + primary surplus - contingent liabilities + other assets.
create table scenario_results (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    scenario varchar not null, -- baseline, a built-in scenario, or one from the settings.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, or why values are missing.
    depreciation double, -- Rise in the price of a dollar, with any feedback.
    local_rate_change double, -- Change in the local rate, with any feedback.
    assets_usd double, -- Sovereign assets.
    reserves_usd double, -- Their part in reserves. Null if unknown.
    primary_surplus_usd double, -- Their part in the present value of primary surpluses. Null if unknown.
    contingent_liabilities_usd double, -- Deducted from them, the guarantee included. Null if unknown.
    guarantee_usd double, -- The government's share of the banks' put. Null without banks.
    other_assets_usd double, -- The remainder, which holds any part that is unknown.
    asset_vol double, -- Yearly volatility of assets.
    barrier_usd double, -- Distress barrier.
    lcl_usd double, -- Value of base money and local debt, as the junior claim.
    risky_debt_usd double, -- Value of foreign debt. With lcl_usd it adds up to assets.
    expected_loss_usd double, -- Present value of foreign creditors' losses.
    distance_to_distress double, -- Standard deviations between assets and the barrier.
    distance_change double, -- The distance less the baseline's.
    default_probability double, -- Risk-neutral, over the horizon.
    spread_bp double, -- Risk-neutral spread on foreign debt.
    local_premium_bp double, -- Risk-neutral spread on local debt, as a layer below foreign debt.
    feedback_rounds integer, -- Rounds of the feedback loop. Null when it is off.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
