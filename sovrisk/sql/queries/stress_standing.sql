-- A country's newest week up to $until, computed or not.
select
    week as newest_week,
    {needs.status_column} as status,
    {needs.detail_column} as status_detail
from balance_sheets
where country = $country and week <= $until
order by week desc
limit 1
