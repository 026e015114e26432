"""The inputs that are drawn at random, each by the name of its shock."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.sheet import BalanceSheet, expected_fx_vol, known_or
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.shock import SHOCKS

# Of a logarithm. Beyond these, the draws of a hyperinflation could not be valued.
_LARGEST_RELATIVE_MOVE = 8.0
_LARGEST_RATE_MOVE = 3.0


@dataclass(frozen=True)
class RiskFactor:
    """An input whose logarithm takes a random walk, or the input itself if it has no `shift`."""

    name: str
    read: Callable[[BalanceSheet], Floats]
    typical_vol: float  # A year. A round value, for a country with too little history.
    shift: float | None = None  # Added before the logarithm, so that a zero can still move.
    persistence: float = 1.0  # Share of a quarter's change that is left a quarter later.
    usual_level: float | None = None  # On which a rise is sized, if not on today's level.

    def spread_over(self, quarters: int) -> float:
        """The standard deviation of the change over so many quarters, over that of one."""
        return float(np.sqrt(np.sum(self.persistence ** np.arange(quarters))))

    def level(self, values: Floats) -> Floats:
        """What takes the random walk. NaN where it is unknown."""
        if self.shift is None:
            return values
        shifted = np.maximum(values, 0) + self.shift
        return np.log(np.where(shifted > 0, shifted, np.nan))

    def size(self, sheet: BalanceSheet, move: Floats) -> Floats:
        """The shock that moves today's level by so much."""
        if self.shift is None:
            return move
        if SHOCKS[self.name].relative:
            return np.expm1(np.clip(move, -_LARGEST_RELATIVE_MOVE, _LARGEST_RELATIVE_MOVE))
        today = np.nan_to_num(np.maximum(self.read(sheet), 0) + self.shift)
        base = today if self.usual_level is None else np.where(move > 0, self.usual_level, today)
        change: Floats = base * np.expm1(np.minimum(move, _LARGEST_RATE_MOVE))
        return change


def _share_due(sheet: BalanceSheet) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return sheet.fx_debt_short_usd / sheet.fx_debt_usd


_ALL = (
    RiskFactor("depreciation", lambda sheet: sheet.fx_rate, 0.1, shift=0),
    RiskFactor("local_rate", lambda s: known_or(s.local_rate, s.deposit_rate), 0.3, shift=0.01),
    RiskFactor("fx_vol", expected_fx_vol, 0.4, shift=0.02, persistence=0.8),
    RiskFactor("dollar_rate", lambda s: known_or(s.risk_free_5y, s.risk_free_1y), 0.01),
    RiskFactor("foreign_debt", lambda sheet: sheet.fx_debt_usd, 0.1, shift=0),
    RiskFactor("debt_service", _share_due, 0.3, shift=0),
    RiskFactor("reserves", lambda sheet: sheet.reserves_usd, 0.2, shift=0),
    # A panic adds no more points to a high VIX than to a low one.
    RiskFactor("vix", lambda sheet: sheet.vix, 0.4, shift=0, persistence=0.5, usual_level=20),
    RiskFactor("growth", lambda sheet: sheet.real_growth, 0.03),
    RiskFactor("inflation", lambda sheet: sheet.inflation, 0.3, shift=0.05),
    RiskFactor("primary_balance", lambda sheet: sheet.primary_balance, 0.02),
)
RISK_FACTORS = {factor.name: factor for factor in _ALL}

# The series behind each factor that a spec need not read.
_OPTIONAL = {
    "growth": "real_growth",
    **{name: name for name in ("inflation", "primary_balance", "vix", "reserves", "local_rate")},
}


def factors_read(position: Position) -> list[str]:
    """The factors that the spec reads and the sheet has, the exchange rate first.

    What is unknown has a stand-in, and that never moves.
    """
    unread = {name for name, series in _OPTIONAL.items() if series not in position.spec.reads}
    if position.exposure.draw_growth:
        unread.add("growth")  # It is drawn with the user's factors.
    known = [factor.name for factor in _ALL[1:] if np.isfinite(factor.read(position.sheet)).any()]
    return ["depreciation", *(name for name in known if name not in unread)]
