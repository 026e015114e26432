-- Rows that cannot be true, as they came. They reach no result.
create table meta.quarantine (
    country varchar, -- Country, as given.
    series varchar, -- Series as given, or debt_schedule.
    date date, -- Day that the row describes, or the payment's due date.
    value double, -- Value in the row's own unit, or the payment's principal.
    unit varchar, -- Unit, as given.
    reason varchar not null, -- Why the row is impossible.
    row_number integer, -- Line or sheet row in the file.
    load_id integer not null -- Load that brought the row.
);
