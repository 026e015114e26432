-- Every adjustment that an analyst has made to a verdict. A row stays when its setting changes or goes.
create table adjustments (
    country varchar not null, -- ISO 3166 alpha-3 code.
    notches double not null, -- Size of the adjustment. Negative is a downgrade.
    reason varchar not null, -- The analyst's reason.
    until date not null, -- The end date that the analyst gave.
    first_week date not null, -- Newest Friday of the first run that had it. Earlier weeks are not rewritten.
    recorded_at timestamp not null, -- When that run started, in UTC.
    run_id integer not null, -- That run.
    removed_week date, -- Newest Friday of the first run whose settings no longer had it.
    removed_run_id integer -- That run.
);
