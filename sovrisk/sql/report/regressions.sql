-- The headline's regressions with country constants, and the pooled one on the distance.
select *
from spread_regressions
where (spec, horizon_years) = ($spec, $horizon_years) and regression in ('spread', 'pooled_distance')
order by series, regression desc
