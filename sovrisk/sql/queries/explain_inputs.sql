-- One week's inputs. Spreads are not among them.
from weekly_inputs
where country = $country and week = $week and unit <> 'bp'
