-- A country's newest week up to $until, computed or not, and whether it was in default in $week.
select
    week as newest_week,
    {needs.status_column} as status,
    {needs.detail_column} as status_detail,
    exists (from weekly_outcomes where country = $country and week = $week and in_default) as in_default
from balance_sheets
where country = $country and week <= $until
order by week desc
limit 1
