-- The suspicious values that bear on one week.
select series, date, flag, detail
from weekly_flags
where country = $country and week = $week
order by all
