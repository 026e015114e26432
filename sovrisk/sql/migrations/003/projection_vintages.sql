-- Every projection ever loaded, in base units. Rows are only ever added.
create table meta.projection_vintages (
    country varchar not null, -- ISO 3166 alpha-3 code.
    series varchar not null, -- Name of the series.
    date date not null, -- Last day of the year that is projected.
    value double not null, -- The projected value, in the base unit.
    unit varchar not null, -- lcu, usd, fraction or fraction_gdp.
    source varchar not null, -- Who made the projection.
    available date not null, -- Day on which its edition was published.
    origin varchar not null, -- file or service.
    load_id integer not null -- Load that brought the row.
);
