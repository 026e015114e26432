-- Quoted against fair spreads, and the currency position that hedges credit protection.
-- One row per country, week and series that has both a quote and a fair spread.
create table relative_value (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- A Friday.
    series varchar not null, -- The market's spread: cds_1y, cds_3y, cds_5y or embi.
    market_spread_bp double not null, -- This week's quote.
    fair_spread_bp double not null, -- From fair_spreads.
    gap_bp double not null, -- Market less fair: positive when protection looks dear.
    gap_z_score double, -- ln(market / fair) in standard deviations from the mean of the country's earlier weeks. Null until there are 26.
    hedge_ratio double, -- Dollars of local currency to hold per dollar of protection bought, or to sell per dollar sold. Null for embi.
    run_id integer not null -- Run that last changed this row.
);
