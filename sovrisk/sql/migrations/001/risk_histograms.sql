-- The simulated distribution of each measure of value_at_risk.
create table risk_histograms (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    measure varchar not null, -- As in value_at_risk.
    bin integer not null, -- From 1, the lowest. The two outer bins also hold the 0.2% of draws beyond each.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    low double not null, -- Lower edge, in the measure's unit.
    high double not null, -- Upper edge.
    share double not null, -- Share of the draws.
    run_id integer not null -- Run that last changed this row.
);
