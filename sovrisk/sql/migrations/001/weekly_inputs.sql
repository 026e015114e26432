-- The newest value of each series that was known on each Friday.
create table weekly_inputs (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday that ends the week.
    series varchar not null, -- Name of the series.
    value double, -- The value. Money is in the currency that it is owed or held in.
    unit varchar not null, -- lcu, usd, lcu_per_usd, fraction, fraction_gdp, bp or index.
    date date not null, -- Day that the value describes.
    age_days integer not null, -- Days from that day to the Friday.
    state varchar not null, -- observed; or, if not usable, stale or unconverted (no exchange rate on its day).
    source varchar not null, -- Who published it, and under which definition.
    load_id integer not null, -- Load that brought the value.
    run_id integer not null -- Run that last changed this row.
);
