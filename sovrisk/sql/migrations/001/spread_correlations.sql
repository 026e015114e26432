-- Spearman rank correlations of the model's indicators with each country's quoted spreads,
-- as in Table 1 of Gapen et al. (2005).
create table spread_correlations (
    country varchar not null, -- ISO 3166 alpha-3 code.
    spec varchar not null, -- The spec that read the balance sheet.
    horizon_years integer not null, -- Horizon of the model's indicators.
    series varchar not null, -- The market's spread: cds_1y, cds_3y, cds_5y or embi.
    indicator varchar not null, -- distance_to_distress (expected negative) or spread_bp (positive).
    weeks integer not null, -- Weeks with both values.
    correlation double, -- Spearman's rho. Null under 8 weeks, or if either never moves.
    p_value double, -- Two-sided. It takes weeks as independent, so it overstates significance.
    run_id integer not null -- Run that last changed this row.
);
