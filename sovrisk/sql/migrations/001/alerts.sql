-- Each change of alert level, recorded once. A later revision of the data does not rewrite it.
create table alerts (
    alert_id integer not null, -- Rises by one with each alert.
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday that ends the week.
    level varchar not null, -- Level entered: normal, watch, warning, distress, or no data.
    previous_level varchar not null, -- Level left.
    direction varchar not null, -- down (towards distress, or out of sight) or up (recovery).
    cause varchar not null, -- threshold, sharp fall or data.
    threshold double, -- Distance at which the level changed, for a threshold.
    distance_to_distress double, -- Distance in this week.
    previous_distance double, -- Distance in the computed week before.
    message varchar not null, -- The text that is sent.
    delivery varchar not null, -- pending, sent, failed (retried next run), no channel, or history (never sent).
    run_id integer not null -- Run that raised the alert.
);
