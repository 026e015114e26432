-- The headline distance mapped to each kind of quoted spread, by a fit to earlier weeks' quotes.
-- One row per country, week and series. Probabilities are cumulative over horizon_years.
create table fair_spreads (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- A Friday.
    series varchar not null, -- The market's spread: cds_1y, cds_3y, cds_5y or embi.
    horizon_years integer not null, -- The headline horizon.
    mapping varchar not null, -- country, or pooled where the country has no recent quotes of its own.
    market_spread_bp double, -- This week's quote, if any.
    fair_spread_bp double not null, -- The spread that the distance and the VIX suggest.
    fair_low_bp double, -- Lower end of the interval for the quote (90% by default). Null until 26 weeks of errors exist.
    fair_high_bp double, -- Its upper end.
    gap_bp double, -- Market less fair: positive when the market charges more than the model.
    log_log_spread_bp double, -- The fair spread by the log-log form of Gapen et al. (2005).
    distance_slope double not null, -- Change in ln fair_spread_bp per unit of asinh(distance).
    vix_slope double not null, -- Change in ln fair_spread_bp per unit of ln VIX. Zero without the VIX.
    market_default_probability double, -- Implied by the quote and the recovery rate, at most 1.
    market_price_of_risk double, -- The lambda that turns the model's PD into that one. Null where it is 1.
    fair_price_of_risk double, -- The same for the fair spread, so known without a quote.
    real_world_default_probability double not null, -- N(-(distance + fair_price_of_risk sqrt(horizon))). Cautious: spreads also pay a risk premium.
    indicative_rating varchar not null, -- The rating with the nearest PD in Table 1 of Gray et al. (2008).
    run_id integer not null -- Run that last changed this row.
);
