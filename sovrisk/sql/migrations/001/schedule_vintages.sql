-- Every debt schedule ever loaded, in base units. Rows are only ever added.
create table meta.schedule_vintages (
    country varchar not null, -- ISO 3166 alpha-3 code.
    as_of date not null, -- Day on which the schedule was drawn up.
    liability varchar not null, -- Class of liability, such as bonds or pensions.
    due date not null, -- Day of the payment.
    principal double not null, -- Principal due, in the base unit.
    interest double not null, -- Interest due, in the base unit.
    unit varchar not null, -- lcu or usd.
    source varchar not null, -- File or service that gave the schedule.
    origin varchar not null, -- file or service.
    load_id integer not null -- Load that brought the row.
);
