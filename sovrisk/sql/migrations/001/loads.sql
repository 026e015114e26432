-- Every file or service reply that was loaded.
create table meta.loads (
    load_id integer not null, -- Rises by one with each load.
    origin varchar not null, -- file or service.
    name varchar not null, -- The file's path, or the service.
    digest varchar not null, -- Fingerprint of the rows, by which a repeat is recognised.
    rows_read integer not null, -- Rows offered.
    rows_added integer not null, -- Rows that were new or revised.
    rows_quarantined integer not null, -- Rows that were impossible.
    withdrawn_run_id integer, -- Run that withdrew the load. Its rows are then kept, and not used.
    run_id integer not null -- Run that made the load.
);
