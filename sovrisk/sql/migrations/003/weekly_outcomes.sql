-- Ratings now give way, and a default names its source.
alter table weekly_outcomes add column rating_age_days integer; -- Days since the newest action among the ratings that count.
alter table weekly_outcomes add column default_since date; -- When the default in progress began, or the day of the rating or arrears that show it.
alter table weekly_outcomes add column default_source varchar; -- Who says that the country is in default.
comment on column weekly_outcomes.rating_notch is 'Mean notch of the ratings that count, from 21 (AAA) to 0 (default). weekly_ratings has each.';
comment on column weekly_outcomes.in_default is 'Whether a spell does, or an agency rates the country in default and the mean rating is CC or lower.';
