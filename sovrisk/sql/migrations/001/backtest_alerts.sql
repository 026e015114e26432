-- The record of each alert level before spreads reached 700 bp. The headline has the levels of the
-- settings; every other signal gets those that keep it on alert for the same share of weeks.
create table backtest_alerts (
    signal varchar not null, -- Name of the spec or the rival.
    kind varchar not null, -- headline, spec or rival.
    level varchar not null, -- watch, warning or distress. Each includes the worse ones.
    status varchar not null, -- ok, or why a figure is missing.
    threshold double, -- Value at which the level starts, in the signal's own unit.
    alert_share double, -- Share of the country-weeks on alert.
    episodes integer not null, -- Times that a spread reached 700 bp after 26 weeks below it.
    hit_rate double, -- Share of them with an alert in the 52 weeks before.
    hit_rate_low double, -- Lower end of its 90% interval, from drawing countries and years. NULL if they are too few.
    hit_rate_high double, -- Upper end of that interval.
    lead_weeks double, -- Mean time from the first such alert to the episode: at most 52.
    lead_weeks_low double, -- Lower end of its 90% interval.
    lead_weeks_high double, -- Upper end of that interval.
    false_alarms_per_year double, -- Spells on alert with no crisis in them or in the year after, per country-year.
    false_alarms_per_year_low double, -- Lower end of its 90% interval.
    false_alarms_per_year_high double, -- Upper end of that interval.
    run_id integer not null -- Run that last changed this row.
);
