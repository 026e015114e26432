-- Each agency's rating in one week, with its age and whether it counts.
select agency, rating, date, age_days, standing
from weekly_ratings
where country = $country and week = $week
order by agency
