-- How well each spec, and each plain rival, ranked spreads and foresaw crises in this warehouse.
-- A rival is turned so that higher is safer: for every signal, the best correlation is -1.
create table backtest_scores (
    signal varchar not null, -- Name of the spec or the rival.
    kind varchar not null, -- headline, spec or rival.
    measure varchar not null, -- Rank correlation with the spread: within (median country), across (median week) or pooled; or auc, for a spread that reaches 700 bp within 52 weeks.
    status varchar not null, -- ok, or why there is no score.
    country_weeks integer not null, -- Weeks scored.
    score double, -- The correlation or the AUC.
    score_low double, -- Lower end of its 90% interval, from drawing countries and years. NULL if they are too few.
    score_high double, -- Upper end of that interval.
    headline_wins double, -- Share of the draws in which the headline scores better than this signal.
    run_id integer not null -- Run that last changed this row.
);
