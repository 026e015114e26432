-- A schedule may be published long after the day on which it was drawn up.
alter table meta.schedule_vintages add column available date; -- Day it was published, if the load said so.
