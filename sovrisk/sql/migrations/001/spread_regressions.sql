-- Panel regressions of quoted spreads on the model's indicators, as in section V of Gapen et al.
-- (2005). Spreads are in basis points and probabilities are fractions.
create table spread_regressions (
    spec varchar not null, -- The spec that read the balance sheet.
    horizon_years integer not null, -- Horizon of the model's indicators.
    series varchar not null, -- The market's spread: cds_1y, cds_3y, cds_5y or embi.
    regression varchar not null, -- spread, probability, pooled_probability or pooled_distance.
    formula varchar not null, -- The regression, written out.
    country_weeks integer not null, -- Observations.
    countries integer not null, -- Countries among them.
    intercept double not null, -- The constant; with fixed effects, their mean over observations.
    slope double not null, -- Coefficient of the model's indicator.
    slope_se_driscoll_kraay double, -- Its standard error, robust to correlation across countries and nearby weeks.
    slope_se_clustered double, -- Its standard error, clustered by country. Null with one country.
    p_value double, -- Two-sided, of a zero slope, by the Driscoll-Kraay error.
    r_squared_inclusive double, -- Variance explained by the slope and the country constants, as Gapen et al. report.
    r_squared_overall double, -- Variance explained by the slope and one constant.
    r_squared_within double, -- Variance within countries explained by the slope.
    run_id integer not null -- Run that last changed this row.
);
