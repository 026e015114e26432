-- The series that were restated in a country's newer currency. observations keeps them as given.
create table meta.conversions (
    country varchar not null, -- ISO 3166 alpha-3 code.
    series varchar not null, -- Name of the series.
    date date not null, -- First day of the new currency.
    factor double not null, -- Old units to one new unit.
    is_declared boolean not null, -- Whether the settings declare it. Otherwise it is an official conversion that the data shows.
    last_old_date date not null, -- Day of the last value that was divided by the factor.
    run_id integer not null -- Run that last changed this row.
);
