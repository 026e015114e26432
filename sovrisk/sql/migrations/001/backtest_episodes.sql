-- Each crisis episode that the backtest scores, and what the headline said before it.
create table backtest_episodes (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday on which the spread first reached 700 bp.
    previous_level varchar, -- Alert level a week earlier. NULL if that week was not computed.
    lead_weeks integer, -- Time since the first alert of the 52 weeks before. NULL if there was none.
    run_id integer not null -- Run that last changed this row.
);
