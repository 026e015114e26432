-- The CDS that a trade is struck on, and the distance that its mapping was fitted to.
select market_spread_bp, fair_spread_bp, mapping, distance_slope, vix_slope, distance_to_distress
from fair_spreads
join weekly_risk using (country, week)
where country = $country and week = $week and series = $series
