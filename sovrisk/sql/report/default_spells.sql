-- The defaults that were known by the report's week, oldest first. Ratings can outlast a listed spell.
select
    country, default_start,
    case when default_end < $week then default_end end as default_end,
    coalesce(in_default_until >= least($week, outcome.default_since), true) as is_open
from default_spells
left join (from weekly_outcomes where week = $week) as outcome using (country)
where coalesce(known_from, default_start) <= $week
order by default_start
