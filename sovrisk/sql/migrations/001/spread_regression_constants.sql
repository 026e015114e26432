-- The country constants of the fixed-effects regressions in spread_regressions.
create table spread_regression_constants (
    country varchar not null, -- ISO 3166 alpha-3 code.
    spec varchar not null, -- The spec that read the balance sheet.
    horizon_years integer not null, -- Horizon of the model's indicators.
    series varchar not null, -- The market's spread: cds_1y, cds_3y, cds_5y or embi.
    regression varchar not null, -- spread or probability.
    intercept double not null, -- The country's own constant.
    run_id integer not null -- Run that last changed this row.
);
