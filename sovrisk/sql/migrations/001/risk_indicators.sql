-- The calibrated balance sheet and its risk, for every country, week, spec and horizon.
create table risk_indicators (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday that ends the week.
    spec varchar not null, -- Name of the model specification.
    horizon_years integer not null, -- Horizon of the option.
    is_headline boolean not null, -- Whether this spec and horizon are those of weekly_risk.
    status varchar not null, -- ok, the balance sheet's reason, or did not converge.
    assumed_inputs varchar, -- Series that the spec wants and lacks, so that a typical value stands in. fx_rate means under a year of quotes.
    lcl_usd double, -- Local-currency liabilities, the junior claim.
    lcl_vol double, -- Yearly volatility that the spec gives the junior claim.
    barrier_usd double, -- Distress barrier.
    risk_free double, -- Dollar rate at the horizon.
    assets_usd double, -- Implied sovereign assets.
    asset_vol double, -- Their implied yearly volatility.
    distance_to_distress double, -- Standard deviations between expected assets and the barrier.
    default_probability double, -- Risk-neutral probability of distress at the horizon.
    log_default_probability double, -- Its natural logarithm, finite where it underflows.
    spread_bp double, -- Risk-neutral credit spread.
    log_spread_bp double, -- Its natural logarithm, finite where it underflows.
    expected_loss_usd double, -- Present value of creditors' losses: the implicit put.
    risky_debt_usd double, -- Value of the barrier debt, net of the expected loss.
    put_delta double, -- Change in the expected loss per dollar of assets.
    assets_down_distance double, -- Change in distance if assets fall 1%.
    assets_down_default_probability double, -- Change in default probability if assets fall 1%.
    assets_down_spread_bp double, -- Change in spread if assets fall 1%.
    assets_down_expected_loss_usd double, -- Change in expected loss if assets fall 1%.
    vol_up_distance double, -- Change in distance if asset volatility rises one point.
    vol_up_default_probability double, -- Change in default probability if asset volatility rises one point.
    vol_up_spread_bp double, -- Change in spread if asset volatility rises one point.
    vol_up_expected_loss_usd double, -- Change in expected loss if asset volatility rises one point.
    run_id integer not null -- Run that last changed this row.
);
