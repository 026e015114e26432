create or replace function merton_price(assets, vol, barrier, rate, years) as table
-- The underscores keep these names apart from the columns that a caller passes in.
with _given as (
    select
        assets::double as _a, vol::double as _v, barrier::double as _b,
        rate::double as _r, years::double as _t
),

checked as (
    select
        case when least(_a, _v, _b, _t) > 0 and isfinite(_a + _v + _b + _r + _t) then _t end as t,
        case when t > 0 then _a end as a,
        case when t > 0 then _v end as v,
        _b * exp(-_r * t) as strike
    from _given
),

distances as (
    select *, ln(a / strike) / (v * sqrt(t)) - v * sqrt(t) / 2 as d2, d2 + v * sqrt(t) as d1
    from checked
),

shares as (
    -- Of the discounted barrier. They add up to 1, but each is precise only while it is small.
    select
        *,
        abs(normal_cdf(-d2) - a / strike * normal_cdf(-d1)) as lost,
        normal_cdf(d2) + a / strike * normal_cdf(-d1) as kept
    from distances
)

select
    d2 as distance_to_distress,
    normal_cdf(-d2) as default_probability,
    1e4 / t * case
        when lost < 1e-5 then lost + lost * lost / 2
        when kept = 0 then 'infinity'::double
        else -ln(kept)
    end as spread_bp,
    strike * lost as expected_loss_usd,
    strike * kept as risky_debt_usd,
    a * normal_cdf(d1) - strike * normal_cdf(d2) as lcl_usd,
    a as assets_usd,
    v as asset_vol
from shares;

comment on macro table merton_price is
    'One row for assets of known value and volatility: distance_to_distress, default_probability, '
    'spread_bp, expected_loss_usd, risky_debt_usd, lcl_usd, assets_usd and asset_vol. '
    'An impossible input makes them all NULL.';
