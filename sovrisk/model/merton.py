"""Claims on assets that face one barrier at one date (Merton 1974)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import erfcx, log_ndtr, ndtr

from sovrisk.model.cases import Line, summarise_cases
from sovrisk.summary import Summarised, Summary

Floats = NDArray[np.float64]
#: One value, or one for each draw.
Amount = float | Floats

BP = 1e4


@dataclass(frozen=True, eq=False)
class Valuation(Summarised):
    """Assets against a barrier, and the risk indicators that follow.

    With `K = barrier exp(-risk_free horizon)` and `s = asset_vol sqrt(horizon)`:

        d2 = ln(assets / K) / s - s / 2,   d1 = d2 + s
        junior_claim = assets N(d1) - K N(d2),   expected_loss = K N(-d2) - assets N(-d1)

    Every attribute has the broadcast shape of the inputs, and is computed when first read. Money
    is in the inputs' unit. Where `converged` is false, every indicator is NaN.

    Parameters
    ----------
    assets : ndarray
        The value of the assets, in any one money unit.
    asset_vol : ndarray
        Their volatility, as a fraction a year.
    barrier : ndarray
        The distress barrier, in the unit of `assets`.
    risk_free : ndarray
        The continuously compounded rate, as a fraction a year.
    horizon : ndarray
        In years.

    Examples
    --------
    `price` and `calibrate` make one.

    >>> print(sovrisk.price(175, 0.38, 100, 0.04, 1))
    Valuation
    <BLANKLINE>
    figure                             value
    --------------------------------  ------
    assets                            175.00
    asset volatility                   38.0%
    ...
    distance to distress                1.39
    risk-neutral default probability   8.26%
    ...
    """

    assets: Floats
    asset_vol: Floats
    barrier: Floats
    risk_free: Floats
    horizon: Floats

    @cached_property
    def converged(self) -> NDArray[np.bool_]:
        """Whether the element had valid inputs and a solution."""
        return np.isfinite(self.assets)

    @cached_property
    def distance_to_distress(self) -> Floats:
        """d2: standard deviations between expected assets and the barrier."""
        return np.log(self._cover) / self._total_vol - self._total_vol / 2

    @cached_property
    def default_probability(self) -> Floats:
        """Risk-neutral probability that assets end below the barrier."""
        return self._normal_of_d2[0]

    @cached_property
    def log_default_probability(self) -> Floats:
        """Its natural logarithm, which stays finite where the probability underflows."""
        return log_ndtr(-self.distance_to_distress)

    @cached_property
    def put_delta(self) -> Floats:
        """Change in the expected loss per unit of assets: -N(-d1)."""
        return -self._normal_of_d1[0]

    @cached_property
    def expected_loss(self) -> Floats:
        """Present value of the creditors' losses: the implicit put."""
        return self._discounted_barrier * self._loss_share

    @cached_property
    def risky_debt(self) -> Floats:
        """Value of the senior debt: the discounted barrier less the expected loss."""
        paid_in_full = self._discounted_barrier * self._normal_of_d2[1]
        return paid_in_full - self.assets * self.put_delta

    @cached_property
    def junior_claim(self) -> Floats:
        """Value of base money and local debt: the call on assets."""
        repaid = self._discounted_barrier * self._normal_of_d2[1]
        return self.assets * self._normal_of_d1[1] - repaid

    @cached_property
    def junior_vol(self) -> Floats:
        """Yearly volatility of the junior claim."""
        return self.asset_vol * self.assets * self._normal_of_d1[1] / self.junior_claim

    @cached_property
    def spread_bp(self) -> Floats:
        """Risk-neutral credit spread, in basis points a year."""
        with np.errstate(divide="ignore", invalid="ignore"):
            log_value = np.log1p(-self._loss_share)
            nearly_worthless = self._loss_share > 0.999
            if nearly_worthless.any():
                everywhere = np.broadcast_arrays(self._cover, self._d1, self.distance_to_distress)
                cover, d1, d2 = (x[nearly_worthless] for x in everywhere)
                recovered = np.log(cover) + log_ndtr(-d1)
                log_value = np.array(log_value)
                log_value[nearly_worthless] = np.logaddexp(log_ndtr(d2), recovered)
        return -log_value * (BP / _compact(self.horizon))

    @cached_property
    def log_spread_bp(self) -> Floats:
        """Its natural logarithm, which stays finite where the spread underflows."""
        d2, d1 = self.distance_to_distress, self._d1
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            # Far from the barrier the spread is PD x loss given default / horizon. The loss is
            # one less a ratio of Mills ratios, and tends to s / d1 where that difference cancels.
            recovery = erfcx(d1 / np.sqrt(2)) / erfcx(d2 / np.sqrt(2))
            loss_given_default = np.where(d2 > 1e4, self._total_vol / d1, 1 - recovery)
            far = self.log_default_probability + np.log(loss_given_default * BP / self.horizon)
            return np.where(d2 > 8, far, np.log(self.spread_bp))[()]

    def _summarise(self) -> Summary:
        return summarise_cases("Valuation", summary_lines(self), self.converged)

    @cached_property
    def _discounted_barrier(self) -> Floats:
        return self.barrier * np.exp(-_compact(self.risk_free) * _compact(self.horizon))

    @cached_property
    def _cover(self) -> Floats:
        return self.assets / self._discounted_barrier

    @cached_property
    def _total_vol(self) -> Floats:
        return self.asset_vol * np.sqrt(_compact(self.horizon))

    @cached_property
    def _d1(self) -> Floats:
        return self.distance_to_distress + self._total_vol

    @cached_property
    def _normal_of_d1(self) -> tuple[Floats, Floats]:
        return _both_tails(self._d1)

    @cached_property
    def _normal_of_d2(self) -> tuple[Floats, Floats]:
        return _both_tails(self.distance_to_distress)

    @cached_property
    def _loss_share(self) -> Floats:
        return np.maximum(self.default_probability + self._cover * self.put_delta, 0.0)


def summary_lines(valuation: Valuation) -> list[Line]:
    """What a summary shows of a valuation."""
    return [
        Line("assets", valuation.assets),
        Line("asset volatility", valuation.asset_vol, ".1%"),
        Line("distress barrier", valuation.barrier),
        Line("risk-free rate", valuation.risk_free, ".2%"),
        Line("horizon, years", valuation.horizon, "g"),
        Line("distance to distress", valuation.distance_to_distress, ".2f"),
        Line("risk-neutral default probability", valuation.default_probability, ".2%"),
        Line("spread, bp", valuation.spread_bp, ",.1f"),
        Line("junior claim", valuation.junior_claim),
        Line("risky debt", valuation.risky_debt),
        Line("expected loss", valuation.expected_loss),
    ]


def _compact(values: Floats) -> Floats:
    """One element of an array that was broadcast from one, such as the horizon of every draw."""
    if isinstance(values, np.ndarray) and values.size > 1 and not any(values.strides):
        return np.asarray(values.flat[0])
    return values


def _both_tails(d: Floats) -> tuple[Floats, Floats]:
    """N(-d) and N(d) for the cost of one. The smaller is computed, so both keep their digits."""
    smaller = ndtr(-np.abs(d))
    gap = 1 - 2 * smaller
    return smaller + gap * (d < 0), smaller + gap * (d > 0)


def checked(
    value: ArrayLike, vol: ArrayLike, barrier: ArrayLike, risk_free: ArrayLike, horizon: ArrayLike
) -> tuple[Floats, ...]:
    """Broadcast the five inputs, with NaN in all of them wherever one is impossible."""
    arrays = [np.asarray(x, dtype=float) for x in (value, vol, barrier, risk_free, horizon)]
    valid = np.isfinite(arrays[3])
    for positive in (*arrays[:3], arrays[4]):
        valid = valid & (positive > 0) & (positive < np.inf)
    if valid.all():
        return tuple(x[()] for x in np.broadcast_arrays(*arrays))
    return tuple(np.where(valid, x, np.nan)[()] for x in arrays)


def price(
    assets: ArrayLike,
    asset_vol: ArrayLike,
    barrier: ArrayLike,
    risk_free: ArrayLike,
    horizon: ArrayLike,
) -> Valuation:
    """Value the claims on known assets.

    Parameters
    ----------
    assets : array_like
        The value of the assets, in any one money unit.
    asset_vol : array_like
        Their volatility, as a fraction a year.
    barrier : array_like
        The distress barrier, in the unit of `assets`.
    risk_free : array_like
        The continuously compounded rate, as a fraction a year.
    horizon : array_like
        In years.

    Returns
    -------
    Valuation
        In the broadcast shape of the inputs. An element with an impossible input is NaN.

    Examples
    --------
    The hypothetical sovereign of Gapen et al. (2005), and the same with fewer assets:

    >>> sovrisk.price([175, 155], 0.38, 100, 0.04, 1).distance_to_distress.round(1)
    array([1.4, 1.1])
    """
    return Valuation(*checked(assets, asset_vol, barrier, risk_free, horizon))


def sensitivities(base: Valuation) -> dict[str, Floats]:
    """The eight finite changes of Gapen et al. (2005), Table 5.

    Distance, default probability, spread and expected loss, each for assets down 1% and for asset
    volatility up one point. Keys read `spread_bp_assets_down` or `spread_bp_vol_up`.
    """
    moves = {
        "assets_down": replace(base, assets=base.assets * 0.99),
        "vol_up": replace(base, asset_vol=base.asset_vol + 0.01),
    }
    return {
        f"{name}_{move}": getattr(moved, name) - getattr(base, name)
        for move, moved in moves.items()
        for name in ("distance_to_distress", "default_probability", "spread_bp", "expected_loss")
    }
