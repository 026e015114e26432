-- The alert level of each computed week, on today's data and thresholds.
create table alert_levels (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday that ends the week.
    alert_level varchar not null, -- normal, watch, warning or distress.
    sharp_fall boolean not null, -- Whether the level is owed to a sharp fall alone.
    run_id integer not null -- Run that last changed this row.
);
