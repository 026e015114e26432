-- Whether gaps between quoted and fair spreads have tended to close: pooled regressions of later
-- moves on ln(market / fair). A share of 1 closes the whole gap, and a negative one widens it.
create table gap_closing (
    series varchar not null, -- The market's spread: cds_1y, cds_3y, cds_5y or embi.
    ahead_weeks integer not null, -- Weeks allowed: 4, 13 or 26.
    closed_by varchar not null, -- market: the quote's move, which is all that a trade earns. either: with the fair spread's, which drifts to the quote by construction.
    country_weeks integer not null, -- Observations.
    share_closed double not null, -- Share of a gap that had closed, on average.
    share_closed_low double, -- Lower end of its interval (90% by default), by Driscoll-Kraay errors.
    share_closed_high double, -- Its upper end.
    run_id integer not null -- Run that last changed this row.
);
