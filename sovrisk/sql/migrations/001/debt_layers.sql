-- Claims on the sovereign's assets by seniority. Their values add up to the assets.
create table debt_layers (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    layer varchar not null, -- A foreign tranche, local (debt), or junior (base money and the rest).
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, or why values are missing.
    seniority integer, -- 1 is paid first. Layers of equal priority share a number.
    barrier_usd double, -- What the layer is promised. Null for the junior claim.
    value_usd double, -- Present value of the claim.
    expected_loss_usd double, -- Present value of its losses.
    spread_bp double, -- Risk-neutral spread. For local debt, the local-currency risk premium.
    distance_to_distress double, -- Standard deviations to the layer's first loss.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
