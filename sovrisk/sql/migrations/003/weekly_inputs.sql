-- An input may now come from a projection or a debt schedule.
comment on column weekly_inputs.state is 'observed, projected (from projections, or gdp grown by them) or scheduled (debt service due within a year); or, if not usable, stale, frozen (a spread that no longer moves), break (an exchange rate after an undeclared redenomination) or unconverted (no exchange rate on its day).';
comment on column weekly_inputs.date is 'Day that the value describes; or the day of the edition that projected it, or of the schedule.';
