-- Each published series as its service last gave it, so that the next fetch asks only for what can
-- have changed. Results never read it, and without it a fetch asks for everything.
create table meta.service_inputs (
    input varchar not null, -- Name of the series in the catalogue of public sources.
    country varchar not null, -- ISO 3166 alpha-3 code.
    request varchar not null, -- The service, data set and code that were asked for.
    asked_from date not null, -- First day that was asked for.
    asked_on date not null, -- Day of the last reply.
    edition varchar, -- The data set's dates of publication and update, as it states them; NULL if it states none.
    dates date[] not null, -- The days that the values describe; empty if the service lacked the country.
    figures double[] not null, -- The values, in the service's own unit.
    run_id integer not null -- Run that last changed this row.
);
