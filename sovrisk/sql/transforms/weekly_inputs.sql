-- Each Friday's inputs: the latest observations, unless a projection or a schedule knows better.
with estimates as (
    select *, 'projected' as state from projected semi join weeks using (country, week)
    union all by name
    select *, 'scheduled' as state from scheduled
)

select *, week - date as age_days
from (
    from latest anti join estimates using (country, week, series)
    union all by name
    from estimates
)
