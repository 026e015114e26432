-- Every published change to the warehouse, with the settings behind it.
create table meta.runs (
    run_id integer not null, -- Rises by one with each run.
    command varchar not null, -- run, demo, ingest, fetch, withdraw or backtest.
    started_at timestamp not null, -- When the run began, in UTC.
    as_of date, -- Last day whose data the run used; NULL if it computed nothing.
    last_load_id integer, -- The run saw this load and all earlier ones.
    simulated boolean not null, -- Whether the data are the demo's simulated sovereigns.
    sovrisk_version varchar not null, -- Version of the package.
    flow_run_id varchar, -- The run's id in Prefect.
    settings json not null -- The settings in force, without secrets.
);
