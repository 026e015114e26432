-- Every value ever loaded, in base units. Rows are only ever added.
create table meta.vintages (
    country varchar not null, -- ISO 3166 alpha-3 code.
    series varchar not null, -- Name of the series.
    date date not null, -- Day that the value describes.
    value double not null, -- The value, in the base unit.
    unit varchar not null, -- lcu, usd, lcu_per_usd, fraction, fraction_gdp, bp or index.
    source varchar not null, -- Who published it, and under which definition.
    available date, -- Day it was published, if the load said so.
    origin varchar not null, -- file or service.
    load_id integer not null -- Load that brought the row.
);
