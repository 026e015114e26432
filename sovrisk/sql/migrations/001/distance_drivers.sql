-- The change in the headline distance to distress, split among five causes by Shapley values.
-- The parts add up to the change. They are null if the earlier week could not be computed.
create table distance_drivers (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- A Friday.
    lookback_weeks integer not null, -- Weeks over which the change is taken: 1, 4 or 52.
    distance_change double, -- This week's distance less the earlier one.
    from_exchange_rate double, -- Part due to the exchange rate, with amounts held in local currency.
    from_volatility double, -- Part due to measured volatilities and the VIX.
    from_quantities double, -- Part due to base money, local debt, reserves, GDP and the fiscal ratios.
    from_barrier double, -- Part due to foreign-currency and dollar-linked debt, and interest on it.
    from_interest_rate double, -- Part due to the dollar and local interest rates.
    main_driver varchar, -- In plain words, the cause that pushed most in the direction of the change.
    run_id integer not null -- Run that last changed this row.
);
