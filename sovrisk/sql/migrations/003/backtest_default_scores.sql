-- The backtest against defaults now scores the verdict.
comment on column backtest_default_scores.signal is 'verdict; profile or combined, those bases of default_risk; a spec; model and ratings, which is combined without spreads; agency ratings; or foreign interest over reserves. All but the other specs are scored on the headline''s weeks.';
comment on column backtest_default_scores.kind is 'verdict, basis, headline (its plain distance), spec or rival.';
comment on column backtest_defaults.signal is 'verdict, profile, combined, or the name of a spec.';
comment on column backtest_defaults.kind is 'verdict, basis, headline (its plain distance) or spec.';
comment on column backtest_defaults.distance_to_distress is 'A spec''s, or for the others that of a typical country with this probability. NULL if that week was not computed, or was in an earlier default.';
comment on column backtest_frequencies.signal is 'verdict, profile, combined, or the name of a spec.';
comment on column backtest_frequencies.kind is 'verdict, basis, headline (its plain distance) or spec.';
comment on column backtest_rating_gaps.signal is 'profile, or the name of a spec.';
comment on column backtest_rating_gaps.kind is 'basis, headline or spec.';
