-- The record also keeps the verdict, and what set the level.
alter table reported_risk add column in_default boolean; -- Whether a default was in progress, as reported.
alter table reported_risk add column actual_default_probability double; -- The verdict, as reported.
alter table reported_risk add column alert_rule varchar; -- The release, the headline spec and what the levels judged. A change in these raises no alert.
