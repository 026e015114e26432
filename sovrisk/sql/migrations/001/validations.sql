-- The outcome of every Great Expectations check, run by run.
create table meta.validations (
    suite varchar not null, -- Name of the suite.
    subject varchar not null, -- File, service or table that was checked.
    expectation varchar not null, -- What a failing row is guilty of.
    rows_checked integer not null, -- Rows that the check looked at.
    rows_failed integer not null, -- Rows that failed it.
    run_id integer not null -- Run that made the check.
);
