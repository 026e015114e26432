"""Decide from a file's own cells which of two conventions it follows, as for the decimal mark."""

import numpy as np
import pandas as pd

from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import Ints, Mask
from sovrisk.sources.files.numbers import is_missing, readings
from sovrisk.sources.files.table import Table

#: A series with no more than this share of cells against the convention has typing slips.
_TOLERATED_SHARE = 0.05
_REMEDY = "Give --decimal point or --decimal comma."


def settle(first: Mask, second: Mask, groups: Ints, conflict: OptionNeeded) -> tuple[bool, Mask]:
    """Whether the first convention holds, and which cells belong to a series that breaks it.

    `first` and `second` mark the cells that can be read in that way only. `groups` numbers the
    series, so that one country's cells never spoil another's. If no series keeps to the
    convention, `conflict` is raised.
    """
    is_first = bool(first.sum() >= second.sum())
    against = np.bincount(groups, second if is_first else first)
    dissenting = (against > _TOLERATED_SHARE * np.bincount(groups, first | second))[groups]
    if dissenting.all():
        raise conflict
    return is_first, dissenting


def check_declared(text: "pd.Series[str]", own: Mask, other: Mask, option: str) -> None:
    """Refuse an option if cells fit only the `other` convention, and none only its `own`."""
    if not own.any() and other.sum() > _TOLERATED_SHARE * len(text):
        cause = f"{first_cell(text, other)} contradicts {option}, and no cell bears it out."
        raise OptionNeeded(cause, f"Correct {option.split()[0]}.")


def first_cell(text: "pd.Series[str]", among: Mask) -> str:
    """The first of these cells, for a message. `text` is indexed by row."""
    first = int(among.argmax())
    return f"{text.iloc[first]!r} in row {text.index[first]:,}"


def read_numbers(table: Table, text: "pd.Series[str]", groups: Ints) -> pd.DataFrame:
    """Each cell's `value` or its `problem`. A missing value has neither.

    `text` is indexed by row, and `groups` numbers each cell's series. Cells that fit one decimal
    mark only decide how to read those, like 1,234, that fit both.
    """
    point, comma = readings(text)
    only_point, only_comma = _only(point, comma), _only(comma, point)
    either = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
    unclear = np.zeros(len(text), dtype=bool)
    decimal: str | None = table.spec.decimal
    if decimal:
        own, other = (only_point, only_comma) if decimal == "point" else (only_comma, only_point)
        check_declared(text, own, other, f"--decimal {decimal}")
    elif only_point.any() or only_comma.any():
        one, another = first_cell(text, only_point), first_cell(text, only_comma)
        conflict = OptionNeeded(f"{one} has a decimal point, but {another} a comma.", _REMEDY)
        is_point, dissenting = settle(only_point, only_comma, groups, conflict)
        decimal, unclear = "point" if is_point else "comma", dissenting & either
    elif either.any():
        decimal = _unproven_mark(table, text, either, point, comma)
    if not unclear.any():
        table.guesses["decimal"] = decimal

    value = np.where(unclear, np.nan, comma if decimal == "comma" else point)
    is_bad = ~np.isfinite(value)
    is_bad[is_bad] = ~is_missing(text[is_bad])
    is_doubtful = (unclear | only_point | only_comma)[is_bad]
    why = np.where(is_doubtful, "has a doubtful decimal mark (see --decimal)", "is not a number")
    quoted = "the value '" + text[is_bad].str[:40].set_axis(np.flatnonzero(is_bad)) + "' "
    numbers = pd.DataFrame({"value": np.where(is_bad, np.nan, value)})
    return numbers.assign(problem=quoted + pd.Series(why, quoted.index, "str"))


def _only(one: np.ndarray, other: np.ndarray) -> Mask:
    return np.asarray(~np.isnan(one) & np.isnan(other))


def _unproven_mark(
    table: Table, text: "pd.Series[str]", either: Mask, point: np.ndarray, comma: np.ndarray
) -> str:
    """The mark that the file's other cells show or, failing them, its format."""
    around = readings(table.body.words)
    has_point, has_comma = _only(*around).any(), _only(*around[::-1]).any()
    if has_point != has_comma:
        return "point" if has_point else "comma"
    # In a workbook, text such as 3,420 stands among real numbers, which show its size.
    real = np.abs(point[point == comma])
    if table.body.is_workbook and len(real):
        for mark, values in (("point", point), ("comma", comma)):
            if 0.1 * np.median(real) < np.median(np.abs(values[either])) < 10 * np.median(real):
                return mark
    # A comma between cells goes with a point in numbers, unless 1.234 stands among 987 and 654.
    may_be_grouped = not table.is_tidy and text.str.fullmatch(r"-?\d{3}").any()
    if table.body.separator == "," and not (may_be_grouped or text[either].str.contains(",").any()):
        return "point"
    raise OptionNeeded(
        f"{first_cell(text, either)} may have a decimal mark or a thousands separator, and no "
        "other number shows which.",
        _REMEDY,
    )
