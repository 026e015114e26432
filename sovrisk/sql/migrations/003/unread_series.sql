-- The series of a balance sheet that the headline does not read, so that their flags do not bear on it.
create table meta.unread_series (
    series varchar not null, -- Name of the series.
    run_id integer not null -- Run that found it unread.
);

insert into meta.unread_series
select series, run_id
from unnest([
    'revenue', 'interest', 'current_account', 'exports', 'imports', 'short_term_external_debt',
    'broad_money', 'base_money'
]) as listed (series), (select max(run_id) as run_id from meta.runs having count(*) > 0)
where series <> 'base_money' or exists (from risk_indicators where is_headline and spec = 'fundamentals');
