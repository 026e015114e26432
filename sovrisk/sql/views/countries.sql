-- The countries in the results, with the labels of the last weekly run.
create or replace view countries as
select
    country,
    coalesce(settings -> 'labels' ->> country, country)
        as label -- The label from the settings, or else the code.
from (select distinct country from balance_sheets)
cross join (select settings from meta.runs where as_of is not null order by run_id desc limit 1);
