-- Each simulated factor's part in the expected shortfall. The parts add up to it.
create table risk_contributions (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    factor varchar not null, -- depreciation, local_rate, stock_market, or their interaction.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, or why values are missing.
    assets_shortfall_usd double, -- Its part in the expected shortfall of assets.
    distance_shortfall double, -- Its part in the expected shortfall of the distance.
    factor_vol double, -- Yearly volatility of the logarithm of the exchange rate, or of the local rate plus one point.
    correlation double, -- Of the local rate with the exchange rate.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
