-- Values that are possible but suspicious. They stay in use until a later load revises them.
create table meta.flags (
    country varchar not null, -- ISO 3166 alpha-3 code.
    series varchar not null, -- Name of the series, or balance_sheet.
    date date not null, -- First day concerned.
    last_date date not null, -- Last day concerned.
    flag varchar not null, -- unit, inverted, redenomination, frozen, range, splice or scale.
    detail varchar not null, -- What was seen, and what to check.
    run_id integer not null -- Run that last changed this row.
);
