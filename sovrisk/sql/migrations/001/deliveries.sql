-- Which channel has accepted which alert, so that none gets it twice.
create table meta.deliveries (
    alert_id integer not null, -- The alert.
    channel varchar not null, -- The channel's name in the settings; never its URL.
    run_id integer not null -- Run that delivered it.
);
