-- The single shock that would take a country to each alert level.
create table reverse_stress_tests (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose balance sheet is stressed.
    factor varchar not null, -- depreciation, local_rate or reserves.
    level varchar not null, -- watch, warning or distress.
    spec varchar not null, -- The spec that read the balance sheet: the headline one.
    horizon_years integer not null, -- Horizon of the distance, the probability and the spread.
    status varchar not null, -- ok, already there, out of reach, or a missing input.
    threshold double not null, -- The distance at which the level starts.
    shock double, -- As in a scenario: 0.3 is a dollar 30% dearer or 30 points on rates; -0.3 loses 30% of reserves.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
