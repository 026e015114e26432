-- Levels now follow the verdict, and wait for a move to last.
alter table alert_levels add column level_cause varchar; -- Why the level began: default, wide margin, persisted, sharp fall, or threshold if a crossing counted at once. Null if normal.
alter table alert_levels add column pending_level varchar; -- The level of this week's verdict by itself, if it differs because a move has yet to last or to clear the hysteresis.
comment on table alert_levels is 'The alert level of each week that was computed or in default, on today''s data and thresholds.';
