-- Spells of material arrears to private creditors that no loaded default explains. default_spells includes them.
create table meta.arrears_spells (
    country varchar not null, -- ISO 3166 alpha-3 code.
    default_start date not null, -- Day of the first figure that was material. The default itself began by then.
    known_from date not null, -- First Friday on which that figure was published.
    default_end date, -- Last Friday on which the newest figure was material. Null while it is.
    source varchar not null, -- Size and publisher of the first figure.
    load_id integer not null, -- Load that brought it.
    run_id integer not null -- Run that last changed this row.
);
