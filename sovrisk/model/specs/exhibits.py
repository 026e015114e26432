"""The tables by which a spec explains a week."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sovrisk.model.merton import Amount, Valuation
from sovrisk.model.sheet import BalanceSheet

#: An item, the total that it is part of, and dollars.
SheetLine = tuple[str, str | None, Amount]


class Exhibit(NamedTuple):
    """One table, as unrounded `rows` for a program and as `cells` for a reader."""

    name: str
    rows: list[dict[str, Any]]
    title: str
    header: Sequence[str]
    cells: Sequence[Sequence[str | None]]
    note: str = ""


def balance_sheet(lines: Sequence[SheetLine], note: str = "") -> Exhibit:
    """The assets, and the claims on them."""
    rows, cells = [], []
    for item, total, amount in lines:
        dollars = None if np.isnan(amount) else float(amount)
        millions = None if dollars is None else f"{dollars / 1e6:z,.0f}"
        rows.append({"item": item, "part_of": total, "value_usd": dollars})
        cells.append([f"  {item}" if total else item, millions])
    title = "Balance sheet: assets = junior claim + risky debt"
    return Exhibit("balance_sheet", rows, title, ["", "USD mn"], cells, note)


def risky_debt_lines(valuation: Valuation, barrier_name: str) -> list[SheetLine]:
    """Foreign debt at its value: what is promised, less the expected loss."""
    total = "Risky foreign debt"
    return [
        (total, None, valuation.risky_debt),
        (barrier_name, total, valuation.risky_debt + valuation.expected_loss),
        ("expected loss", total, -valuation.expected_loss),
    ]


def barrier_lines(sheet: BalanceSheet, barrier: Amount, weight: float) -> list[SheetLine]:
    """A barrier that counts this share of long-term debt."""
    total = "Distress barrier"
    service = sheet.fx_debt_short_usd + sheet.fx_interest_usd
    long_term = "long-term debt" if weight == 1 else f"{weight:.0%} of long-term debt"
    return [
        (total, None, barrier),
        ("short-term debt", total, sheet.fx_debt_short_usd),
        ("a year's interest", total, sheet.fx_interest_usd),
        (long_term, total, barrier - service),
    ]
