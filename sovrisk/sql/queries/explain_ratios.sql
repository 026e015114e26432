-- One week's debt ratios.
from debt_ratios
where country = $country and week = $week
order by position
