-- How the fan of debt to GDP has fared. Errors are medians of absolute errors, as shares of GDP.
create table debt_fan_scores (
    sample varchar not null, -- reference: measured once on the WEO's editions, each country left out of the fit. loaded: this warehouse's editions and debts.
    baseline varchar not null, -- official or rule.
    horizon_years integer not null, -- Years ahead.
    cases integer not null, -- Past fans whose outcome is known.
    share_inside double not null, -- Share of outcomes within the 90% band.
    share_below double not null, -- Share below its 5th percentile.
    share_above double not null, -- Share above its 95th.
    median_error double not null, -- Of the fan's median.
    baseline_error double not null, -- Of the baseline.
    no_change_error double not null, -- Of holding debt to GDP where it was.
    run_id integer not null -- Run that last changed this row.
);
