-- The value of each series that is in use from each release on. While a jump is held, the last
-- good value stands in for it, and lasts as long as the jump would have.
with stand_ins as (
    select
        good.* replace (held.known_from as known_from),
        held.is_annual,
        coalesce(rules.own_max_age_days, held.max_age_days + (held.date - good.date))::integer as max_age_days
    from rulings
    join deadlines as held on held.release_id = rulings.release_id
    join published as good on good.release_id = rulings.last_good_id
    join series_rules as rules on rules.series = held.series
    where rulings.used_from is distinct from rulings.published
),

confirmed as (
    -- Unless a later release came first, as it does when that is the confirmation.
    select held.* replace (rulings.used_from as known_from)
    from rulings
    join deadlines as held using (release_id)
    anti join deadlines as later
        on later.country = held.country and later.series = held.series
        and later.known_from > held.known_from and later.known_from <= rulings.used_from
    where rulings.used_from > rulings.published
)

from deadlines
where release_id not in (select release_id from rulings where used_from is distinct from published)
union all by name
from stand_ins
union all by name
from confirmed
