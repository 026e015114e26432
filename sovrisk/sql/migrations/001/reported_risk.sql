-- What each run reported for its newest week. Rows are only ever added, and only if they differ.
create table reported_risk (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday that ends the week.
    reported_at timestamp not null, -- When the run began, in UTC.
    status varchar not null, -- ok, or why the week could not be computed.
    spec varchar not null, -- The headline spec at the time.
    horizon_years integer not null, -- Its horizon.
    distance_to_distress double, -- Distance to distress, as reported.
    default_probability double, -- Risk-neutral default probability, as reported.
    spread_bp double, -- Risk-neutral spread, as reported.
    alert_level varchar, -- Alert level, as reported.
    run_id integer not null -- Run that reported it.
);
