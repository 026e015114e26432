-- Which public source supplies each country's series, as of the last fetch.
-- Only that source's rows reach `observations`, so two definitions are never spliced.
create table meta.service_feeds (
    country varchar not null, -- ISO 3166 alpha-3 code.
    series varchar not null, -- Name of the series.
    source varchar, -- The one definition in use; NULL if no service has the series.
    kind varchar, -- preferred, fallback or derived; NULL without a source.
    state varchar not null, -- ok, down (a request failed; stored values stay in use) or missing.
    newest_date date, -- Day that the source's newest value describes.
    detail varchar, -- What went wrong, or how to supply the series.
    run_id integer not null -- Run that last changed this row.
);
