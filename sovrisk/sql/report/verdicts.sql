-- Last week's verdicts and this week's.
select verdicts.*, agency_rating
from verdicts
left join weekly_outcomes using (country, week)
where week in ($week - 7, $week) and probability is not null
order by week
