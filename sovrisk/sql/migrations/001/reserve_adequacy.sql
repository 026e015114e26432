-- The reserves that keep the distance to distress above a target.
create table reserve_adequacy (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, or why values are missing.
    target_distance double not null, -- The distance to hold.
    confidence double not null, -- Share of the draws in which it must hold.
    reserves_usd double, -- Today's reserves.
    adequate_reserves_usd double, -- The least that hold the target. Zero if it holds without any.
    gap_usd double, -- Adequate less today's reserves. Negative is a surplus.
    reserves_to_short_term_debt double, -- Reserves over public foreign debt due within a year.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
