-- Market spreads on each Friday. They are compared with the model and never enter it.
create table market_spreads (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday that ends the week.
    cds_1y_bp double, -- One-year CDS spread.
    cds_3y_bp double, -- Three-year CDS spread.
    cds_5y_bp double, -- Five-year CDS spread.
    embi_bp double, -- EMBI spread.
    run_id integer not null -- Run that last changed this row.
);
