-- The balance sheets at which an episode starts and ends: of the last Friday up to each date.
select *
from balance_sheets
where country = $country
    and fx_rate is not null
    and ($start - week between 0 and 6 or $end - week between 0 and 6)
order by week
