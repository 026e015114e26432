-- One week's fair spreads, with the gap's z-score where there is a quote.
select fair.*, gap_z_score
from fair_spreads as fair
left join relative_value using (country, week, series)
where country = $country and week = $week
order by series
