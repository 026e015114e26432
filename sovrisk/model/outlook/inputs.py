"""What the projection starts from: today's debt, its calendar, and a baseline for each year."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Annotated, Literal, NamedTuple, get_args

import numpy as np

from sovrisk.model.merton import Floats
from sovrisk.model.outlook.maturities import Creditor
from sovrisk.model.outlook.periods import Periods
from sovrisk.model.shocks.assumptions import Assumptions

#: Whose baseline it is.
Basis = Literal["own", "official", "rule"]
#: Values by line, and then by calendar year.
Figures = Mapping[str, Mapping[int, float]]

_OF_GDP = "percent_gdp"


class Line(NamedTuple):
    """One line of the baseline: its words in the workbook, and the fractions that it may hold."""

    meaning: str
    low: float
    high: float
    unit: str = "percent"


@dataclass(frozen=True, eq=False)
class Baseline:
    """One value for each period, as a yearly rate or a share of GDP. NaN is unknown."""

    real_growth: Annotated[Floats, Line("Growth of real GDP", -0.9, 2)]
    inflation: Annotated[Floats, Line("Rise in the GDP deflator", -0.9, 1e4)]
    primary_balance: Annotated[Floats, Line("A surplus is positive", -2, 2, _OF_GDP)]
    local_real_rate: Annotated[Floats, Line("Average rate on local debt, beyond inflation", -1, 2)]
    foreign_rate: Annotated[Floats, Line("Dollar rate on new foreign debt", -0.05, 1)]
    real_depreciation: Annotated[
        Floats, Line("Rise in the dollar's price, beyond local less dollar inflation", -0.9, 9)
    ]
    residual: Annotated[Floats, Line("Borrowing that the deficit does not explain", -6, 6, _OF_GDP)]
    local_maturing: Annotated[
        Floats, Line("Share of local debt that falls due in the year. Assumed if empty", 0, 1)
    ]
    revenue: Annotated[Floats, Line("Only to weigh debt service against", 0, 6, _OF_GDP)]
    current_account: Annotated[
        Floats, Line("Only for the external financing need. A surplus is positive", -6, 6, _OF_GDP)
    ]

    def overlaid(self, figures: Figures, periods: Periods) -> "Baseline":
        """With these figures in place of its own, where they have the line and the year."""
        lines = {}
        for name in figures.keys() & LINES.keys():
            given = np.array([figures[name].get(year, np.nan) for year in periods.years])
            lines[name] = np.where(np.isnan(given), getattr(self, name), given)
        return replace(self, **lines)


LINES: dict[str, Line] = {line.name: get_args(line.type)[1] for line in fields(Baseline)}


@dataclass(frozen=True, eq=False)
class Inputs:
    """Everything that `project` reads. Money is in dollars at today's exchange rate."""

    periods: Periods
    baseline: Baseline
    assumptions: Assumptions
    gdp_usd: float  # Of the twelve months to today.
    debt: float  # Over that GDP.
    foreign_debt_usd: float
    creditors: tuple[Creditor, ...]
    foreign_pace: float  # The share of foreign debt that falls due within a year.
    new_foreign_pace: float  # The same for what is borrowed from now on.
    market_real_rate: float  # On local debt beyond the baseline's.
    reserves_usd: float = np.nan
    exports_usd: float = np.nan
    imports_usd: float = np.nan
    short_term_external_debt_usd: float = np.nan
    private_share: float = np.nan  # Of foreign debt.
    governance: float = np.nan
    has_own_currency: bool = True
    in_default: bool = False
    #: The first period's residual, which joins today's debt to an official path.
    reconciliation: float = 0.0
    #: The part of today's debt that the official figures do not count, such as guaranteed loans.
    uncounted_debt: float = 0.0
    basis: Basis = "rule"
    source: str = "the rule"
    unedited: "Inputs | None" = None  # What a user's own figures were laid over.
    assumed: tuple[str, ...] = ()

    @property
    def comparable_debt(self) -> float:
        """Today's as the baseline counts it, against which a rise or a fall is measured."""
        return self.debt - self.uncounted_debt

    @property
    def local_debt(self) -> float:
        """Today's, over GDP: all the debt that is not foreign."""
        return self.debt - self.foreign_debt_usd / self.gdp_usd

    def with_line(self, name: str, values: Floats) -> "Inputs":
        """With one line of the baseline replaced."""
        return replace(self, baseline=replace(self.baseline, **{name: values}))
