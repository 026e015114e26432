create or replace function merton_calibrate(lcl, vol, barrier, rate, years) as table
with recursive _offered as (
    select
        lcl::double as _l, vol::double as _v, barrier::double as _b,
        rate::double as _r, years::double as _t
),

scaled as (
    select
        _b, _r,
        case when least(_l, _v, _b, _t) > 0 and isfinite(_l + _v + _b + _r + _t) then _t end as t,
        _b * exp(-_r * t) as strike,
        _l / strike as e,
        _v * sqrt(t) as v
    from _offered
),

-- With s = e v / (e + N(d)), the distance d solves exp(s d + s^2 / 2) N(d + s) = e + N(d). It
-- lies above -2 v and below the distance of riskless debt. Each step halves that bracket.
bisection as (
    select 0 as step, e, v, -2 * v as low, ln(1 + e) * (1 + e) / (e * v) + 1 + 2 * v as width
    from scaled
    union all
    select
        step + 1, e, v,
        case when exp(s * (d + s / 2)) * normal_cdf(d + s) < e * v / s then d else low end,
        width / 2
    from (
        select *, e * v / (e + normal_cdf(d)) as s
        from (select *, low + width / 2 as d from bisection where step < 60)
    )
),

root as (
    select low as d, e * v / (e + normal_cdf(low)) as s from bisection where step = 60
),

implied as (
    select
        _b as implied_barrier, _r as implied_rate, t as implied_years,
        s / sqrt(t) as implied_vol,
        exp(s * (d + s / 2)) as cover,
        case when abs((cover * normal_cdf(d + s) - normal_cdf(d)) / e - 1) < 1e-8
            then strike * cover
        end as implied_assets
    from scaled, root
)

select priced.*
from implied, merton_price(
    implied_assets, implied_vol, implied_barrier, implied_rate, implied_years
) as priced;

comment on macro table merton_calibrate is
    'The row of merton_price, for the assets that local-currency liabilities and their volatility '
    'imply. An impossible input, or a root that does not reprice them, makes it all NULL.';
