-- What the schedule that a country knew in its week has still to pay, in dollars at that week's rate.
with asked as (
    select unnest($countries::varchar[]) as country, unnest($weeks::date[]) as week
)

select
    country,
    liability as creditor,
    due,
    principal / if(unit = 'lcu', fx_rate, 1) as principal_usd,
    schedule_history.interest / if(unit = 'lcu', fx_rate, 1) as interest_usd,
    unit = 'lcu' as is_local
from schedule_history
inner join asked using (country)
inner join balance_sheets using (country, week)
where known_from <= week and week < known_until and due > week
order by all
