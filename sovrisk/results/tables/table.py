"""How a result table is declared: its row type, builder, checks and display."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, NamedTuple, TypedDict, get_origin, get_type_hints

import numpy as np

from sovrisk.results.study import Question

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Range:
    """The values that a column may hold."""

    low: float = -np.inf
    high: float = np.inf

    def with_rounding(self) -> tuple[float, float]:
        """Both ends, widened by what rounding may add."""
        return self.low - _ROUNDING, self.high + _ROUNDING

    def excludes(self, value: float) -> bool:
        """Whether the value is known and lies outside, by more than rounding."""
        low, high = self.with_rounding()
        return bool(value < low or value > high)


Probability = Annotated[float, Range(0, 1)]
NonNegative = Annotated[float, Range(0)]


class Row(TypedDict, total=False):
    """The columns that every table has, beside the study's keys. What is unknown is left out."""

    status: str  # ok, or why values are missing.
    assumed: str | None


#: Styles of a column, beside Python's format specifications. `AS_MEASURE` follows the row's own.
TEXT, MONEY, COST, MONTHS, AS_MEASURE = "text", "money", "cost", "months", "as measure"
VERDICT = "verdict"  # A probability of default, or the words for being in one.


class Column(NamedTuple):
    """A column on the screen. It is left out when no row has a value for it."""

    name: str
    heading: str
    style: str
    labels: Mapping[str, str] | None = None  # Words for the values of a column of text.


STATUS = Column("status", "", TEXT)


class View(NamedTuple):
    """A table on the screen. The title may hold `{simulation}` and any key of `[stress]`."""

    title: str
    columns: Sequence[Column]
    #: Which rows it shows, if not all. Such a view is left out when there are none.
    only: Callable[[Any], bool] | None = None
    #: The key by which its rows are sorted, if not in their stored order.
    order: Callable[[Any], Any] | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """One table of the warehouse. To add one, write its module and a migration, and list it."""

    name: str
    part: str  # Its name in `sovrisk whatif --show`.
    row_type: type
    build: Callable[[Question], Sequence[Any]]
    views: Sequence[View] = ()
    #: What must hold of one country's rows, by the words that describe a failure.
    checks: Mapping[str, Callable[[Any], bool]] = field(default_factory=dict)

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The declared type of each column."""
        return get_type_hints(self.row_type, include_extras=True)

    @cached_property
    def ranges(self) -> dict[str, Range]:
        """The range of each column whose type declares one."""
        return {
            name: hint.__metadata__[0]
            for name, hint in self.columns.items()
            if get_origin(hint) is Annotated
        }

    def failed_checks(self, rows: Sequence[Any]) -> list[str]:
        """What is wrong with one country's rows. Anything here is a fault of ours."""
        failed = [failure for failure, holds in self.checks.items() if not holds(rows)]
        for name, allowed in self.ranges.items():
            values = [row[name] for row in rows if row.get(name) is not None]
            if any(map(allowed.excludes, values)):
                failed.append(f"{name} is outside {allowed.low:g} to {allowed.high:g}")
        return failed
