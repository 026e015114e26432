-- One week's probabilities on each basis, which know nothing of a default or an adjustment.
select basis, horizon_years, probability, probability_low, probability_high, rating
from default_risk
where country = $country and week = $week
order by list_position(['model', 'combined', 'profile'], basis), horizon_years
