-- Defaults, each from its first day to its last: those loaded, and spells of material arrears. A later
-- load replaces the spells that it overlaps.
create or replace view default_spells as
with standing as (
    -- An open spell is compared by its first year, so that it erases no default of another time.
    select *, coalesce(default_end, default_start + 365) as compared_until
    from meta.default_vintages
    where load_id not in (select load_id from meta.loads where withdrawn_run_id is not null)
)

select
    country, default_start, default_end, source, load_id,
    coalesce(default_end, lead(default_start) over (partition by country order by default_start))
        as in_default_until, -- Its last day or, if that is unknown, the start of the next spell.
    false
        as from_arrears, -- Whether the spell was inferred from arrears to private creditors, and not loaded.
    default_start
        as known_from -- The day from which weeks count as in default. For arrears it is that of their publication.
from standing as spell
where not exists (
    from standing as later
    where later.country = spell.country
        and later.load_id > spell.load_id
        and later.default_start <= spell.compared_until
        and later.compared_until >= spell.default_start
)
union all
select country, default_start, default_end, source, load_id, default_end, true, known_from
from meta.arrears_spells;
