-- The maturity calendar: what today's debt pays each creditor in each calendar year. The first year
-- holds only what is still to come. Local debt is listed only where a schedule gives it.
create table debt_maturities (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday from which the calendar starts.
    year integer not null, -- Calendar year.
    creditor varchar not null, -- A schedule's liability. Otherwise official, private or unscheduled.
    currency varchar not null, -- foreign or local.
    spec varchar not null, -- The headline spec, which the calendar does not read.
    horizon_years integer not null, -- That spec's horizon.
    status varchar not null, -- ok, or why values are missing.
    principal_usd double, -- Principal due. Local currency is at the week's exchange rate.
    interest_usd double, -- Interest due.
    basis varchar not null, -- schedule, or assumed from the balance sheet's debt service.
    assumed varchar, -- Unused: basis says what is assumed.
    run_id integer not null -- Run that last changed this row.
);
