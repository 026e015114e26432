-- Every edition of the debt schedules, in base units. A country's schedule on a day is the rows
-- with known_from <= that day < known_until: its newest as_of, each liability as last revised.
create or replace view schedule_history as
with standing as (
    select distinct country, as_of, liability, available, origin, load_id
    from meta.schedule_vintages
    where load_id not in (select load_id from meta.loads where withdrawn_run_id is not null)
),

editions as (
    -- The World Bank's total and its parts by creditor are the same debt. A file's side counts, else the parts.
    -- Assumed repayments to the IMF likewise give way to known ones.
    select
        *,
        case
            when liability = 'external_ppg' then 'total'
            when liability in ('bilateral', 'multilateral', 'bonds', 'banks', 'other_private') then 'parts'
        end as side
    from standing
    window same_day as (
        partition by country, as_of order by origin = 'file' desc, side
        rows between unbounded preceding and unbounded following
    )
    qualify (side is null or side = first(side ignore nulls) over same_day)
        and not (liability = 'imf_assumed' and bool_or(liability = 'imf') over same_day)
),

dated as (
    -- A revision without a publication date supersedes everything loaded before it.
    select *, greatest(as_of, available) as known_from, coalesce(available, max(available) over loaded_so_far, as_of) as revised
    from editions
    window loaded_so_far as (partition by country, as_of, liability order by load_id)
),

lasting as (
    select
        *,
        count(*) over outranking as superseded,
        least(min(known_from) over outranking, min(known_from) over drawn_up_later, date '9999-01-01') as known_until
    from dated
    window
        outranking as (
            partition by country, as_of, liability order by origin = 'file' desc, revised desc, load_id desc, available desc nulls first
            rows between unbounded preceding and 1 preceding
        ),
        drawn_up_later as (
            partition by country order by as_of desc groups between unbounded preceding and 1 preceding
        )
)

select
    payments.* exclude (origin),
    lasting.known_from, -- First day on which it was known: available, or else as_of.
    lasting.known_until, -- Day on which a newer or revised schedule took its place.
    lasting.superseded -- How many revisions of this as_of and liability outrank it: 0 for the current one.
from meta.schedule_vintages as payments
join lasting
    on payments.country = lasting.country
    and payments.as_of = lasting.as_of
    and payments.liability = lasting.liability
    and payments.load_id = lasting.load_id
    and payments.available is not distinct from lasting.available;
