-- What moved one week's distance.
from distance_drivers
where country = $country and week = $week
order by lookback_weeks
