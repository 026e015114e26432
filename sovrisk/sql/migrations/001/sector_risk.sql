-- Banks and companies, for countries whose equity, its volatility and liabilities are all supplied.
create table sector_risk (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    sector varchar not null, -- bank or corporate.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, or why values are missing.
    assets_usd double, -- Implied assets.
    asset_vol double, -- Their yearly volatility.
    barrier_usd double, -- The sector's liabilities.
    distance_to_distress double, -- Standard deviations between assets and liabilities.
    default_probability double, -- Risk-neutral, over the horizon.
    expected_loss_usd double, -- The sector's implicit put.
    guarantee_usd double, -- The government's share of it. Banks only.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
