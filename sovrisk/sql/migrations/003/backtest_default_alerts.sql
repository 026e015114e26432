-- The backtest against defaults now scores the verdict.
comment on table backtest_default_alerts is 'The record of each alert level before the loaded defaults. The verdict, basis profile and the headline have the levels of the settings, another spec its own, and the agencies a notch that gives about the verdict''s share.';
comment on column backtest_default_alerts.signal is 'verdict, profile, the name of a spec, or agency ratings.';
comment on column backtest_default_alerts.kind is 'verdict, basis, headline (its plain distance), spec or rival.';
comment on column backtest_default_alerts.alarms is 'Spells on alert whose outcome is known. A gap of under half a year breaks none.';
comment on column backtest_default_alerts.false_alarms is 'Those with no default within 52 weeks of any of their weeks.';
comment on table backtest_watch_levels is 'The verdict''s record before the loaded defaults under other watch levels, for choosing one.';
comment on column backtest_watch_levels.alarms is 'Spells on alert whose outcome is known. A gap of under half a year breaks none.';
comment on column backtest_watch_levels.false_alarms is 'Those with no default within 52 weeks of any of their weeks.';
