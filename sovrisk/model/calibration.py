"""Implied assets and asset volatility, from the value and volatility of the junior claim."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from sovrisk.model.merton import Floats, Valuation, checked

#: A root is accepted when it reprices the junior claim within this relative error.
TOLERANCE = 5e-10

_TARGET = 1e-13
_ROUNDING = 4 * np.finfo(float).eps
_MAX_STEPS = 100
_BLOCK = 16384  # Keeps the solver's temporaries in the processor's cache.


def calibrate(
    lcl: ArrayLike, lcl_vol: ArrayLike, barrier: ArrayLike, risk_free: ArrayLike, horizon: ArrayLike
) -> Valuation:
    """Find the assets on which local-currency liabilities (`lcl`) are a call option.

    Solves, for every element of the broadcast inputs,

        lcl = assets N(d1) - K N(d2),    lcl lcl_vol = assets asset_vol N(d1)

    `lcl` and `barrier` share any one money unit; `lcl_vol` and `risk_free` are fractions a year and
    `horizon` is in years. An element with an impossible input, or without a root that passes its
    residual check, has `converged` false and NaN indicators. The others are unaffected.
    """
    lcl, lcl_vol, barrier, risk_free, horizon = checked(lcl, lcl_vol, barrier, risk_free, horizon)
    with np.errstate(all="ignore"):
        strike, root_time = barrier * np.exp(-risk_free * horizon), np.sqrt(horizon)
        claim, vol = np.ravel(lcl / strike), np.ravel(lcl_vol * root_time)
        log_cover, total_vol = np.full((2, claim.size), np.nan)
        for start in range(0, claim.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            _solve(claim[block], vol[block], log_cover[block], total_vol[block])
        assets = strike * np.exp(log_cover.reshape(np.shape(lcl)))
        asset_vol = total_vol.reshape(np.shape(lcl)) / root_time
    return Valuation(*checked(assets, asset_vol, barrier, risk_free, horizon))


def _solve(e: Floats, v: Floats, log_cover: Floats, total_vol: Floats) -> None:
    """Fill in ln(assets / K) and s, given `e = lcl / K` and `v = lcl_vol sqrt(horizon)`.

    The volatility equation gives `s = e v / (e + N(d2))`, which leaves one unknown, free of the
    money unit: d2 is the root of `s d2 + s^2/2 + ln N(d2 + s) - ln(e + N(d2))`. Newton's method
    alone fails on about 1% of cases, so a step that leaves the bracket bisects it instead.
    """
    # Riskless debt bounds d2 from above. Below, a call's volatility v exceeds -d1, and s < v.
    s = e * v / (1 + e)
    d = np.log1p(e) / s - s / 2
    low, high = -2 * v, d + 1
    pending = np.arange(e.size)
    for step in range(_MAX_STEPS):
        n2 = ndtr(d)
        whole = e + n2
        share = e / whole
        s = v * share
        d1 = d + s
        n1 = ndtr(d1)
        x = s * (d + s / 2)
        gap = x + np.log(n1 / whole)

        miss = np.abs(gap)
        unsettled = miss > _TARGET * share + _ROUNDING * (1 + np.abs(x))
        if step == _MAX_STEPS - 1 or not unsettled.all():
            good = np.flatnonzero(miss + _ROUNDING <= TOLERANCE * share)
            log_cover[pending[good]], total_vol[pending[good]] = x[good], s[good]
            keep = np.flatnonzero(unsettled)
            if keep.size == 0:
                return
            pending = pending[keep]
            e, v, d, low, high, s, d1, n1, whole, gap = (
                a[keep] for a in (e, v, d, low, high, s, d1, n1, whole, gap)
            )

        hazard1, hazard2 = _density(d1) / n1, _density(d) / whole
        slope = s + hazard1 - hazard2 * (1 + s * (d1 + hazard1))
        low, high = np.where(gap < 0, d, low), np.where(gap > 0, d, high)
        newton = d - gap / slope
        d = np.where((newton > low) & (newton < high), newton, (low + high) / 2)


def _density(x: Floats) -> Floats:
    density: Floats = np.exp(-0.5 * x * x) * (2 * np.pi) ** -0.5
    return density
