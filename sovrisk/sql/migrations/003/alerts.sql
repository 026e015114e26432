-- An alert quotes the verdict, and says why it was raised.
alter table alerts add column verdict_distance double; -- The verdict's distance in this week, to which threshold applies.
alter table alerts add column rating_equivalent varchar; -- The verdict's rating in this week. Null in default.
alter table alerts add column reason varchar; -- As a clause, what moved the verdict over the weeks that led here.
alter table alerts add column is_global boolean; -- Whether that move was mostly one that the other countries made too.
alter table alerts add column first_load boolean; -- Whether it is from the country's first load, and so tells of a state and no news.
comment on table alerts is 'Each change of alert level, and each start and end of a default, recorded once. A later revision of the data does not rewrite it.';
comment on column alerts.cause is 'threshold, sharp fall, data, or default for the start or end of one.';
comment on column alerts.actual_default_probability is 'The verdict in this week: that a default starts within a year. Null in default.';
comment on column alerts.message is 'The text that machines are sent. People get all of a run''s alerts in one message.';
