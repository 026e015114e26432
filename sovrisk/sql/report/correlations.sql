-- How each country's headline distance has moved with its spreads.
select country, series, weeks, correlation
from spread_correlations
where (spec, horizon_years) = ($spec, $horizon_years)
    and indicator = 'distance_to_distress' and correlation is not null
order by avg(correlation) over (partition by country), country, series
