-- The standard normal distribution function. Its relative error is under 1e-12, far into the tail.
create or replace macro normal_cdf(x) as
-- DuckDB has no erf. The tail is the integral of exp(-(t^2 + x^2) / 2) |x| / (pi (t^2 + x^2)) over
-- t > 0. The midpoint rule with a step of 0.7 gives it to rounding error, once a term is added for
-- the pole at t = i|x|.
abs(
    (x > 0)::double
    - 0.7 / pi() * least(abs(x::double), 40) * exp(-pow(x, 2) / 2) * list_sum([
        exp(-pow(0.7 * (_node + 0.5), 2) / 2) / (pow(0.7 * (_node + 0.5), 2) + pow(x, 2))
        for _node in range(13)
    ])
    - case when abs(x) < 2 * pi() / 0.7 then 1 / (1 + exp(2 * pi() / 0.7 * abs(x))) else 0 end
);
