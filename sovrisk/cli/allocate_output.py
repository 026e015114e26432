"""How `sovrisk allocate` prints a fund."""

from typing import Any

from sovrisk.cli.whatif_output import describe_simulation, print_assumed, print_heading, print_view
from sovrisk.results.allocation import Allocation
from sovrisk.results.study import Study
from sovrisk.results.tables.consequences import VERDICT_COLUMNS
from sovrisk.results.tables.policy_rankings import DRAWN_COLUMNS
from sovrisk.results.tables.table import MONEY, TEXT, Column

_HOLDINGS = [
    Column("asset", "", TEXT),
    Column("weight", "weight", ".1%"),
    Column("limit", "limit", ".0%"),
    Column("amount_usd", "amount", MONEY),
    Column("expected_return", "return", ".1%"),
    Column("volatility", "volatility", ".1%"),
]
_CASE = Column("case", "", TEXT)
_DRAWN = [
    _CASE,
    *DRAWN_COLUMNS,
    Column("assets_shortfall_usd", "expected\nshortfall", MONEY),
]
_TARGETED = Column("mean_default_probability", "mean risk-\nneutral PD", ".2%")


def allocation_tables(study: Study, fund: Allocation) -> dict[str, list[dict[str, Any]]]:
    """The holdings, and the sovereign's risk with and without them, as unrounded rows."""
    keys = {"country": study.country, "week": study.week, "spec": study.spec}
    holdings = [
        {
            **keys,
            "asset": name,
            "weight": weight,
            "amount_usd": weight * fund.invested_usd,
            "expected_return": fund.returns[name],
            "volatility": study.position.factors.vols.get(name),
            "limit": fund.limits[name],
        }
        for name, weight in fund.weights.items()
    ]
    risks = [
        {**keys, "case": "all in cash", **fund.risk_in_cash},
        {**keys, "case": "allocated", **fund.risk},
    ]
    return {"holdings": holdings, "risk": risks}


def print_allocation(study: Study, fund: Allocation, *, has_target: bool) -> None:
    """The same, rounded for reading. The risk-neutral PD shows only where it is the subject."""
    tables = allocation_tables(study, fund)
    scale = print_heading(study)
    exposures = study.position.exposure.exposures
    listed = ", ".join(f"{name} {share:+.0%}" for name, share in exposures.items())
    print(f"Exposures, as shares of sovereign assets: {listed or 'none declared'}.\n")
    title = (
        f"{fund.invested_usd / scale:,.1f} invested above a floor of {fund.floor_usd / scale:,.1f},"
        f" for an expected {fund.expected_return:.2%} a year"
    )
    print_view(tables["holdings"], title, _HOLDINGS, scale)
    print()
    print_view(tables["risk"], "The sovereign's risk", [_CASE, *VERDICT_COLUMNS], scale)
    print()
    drawn = [*_DRAWN, _TARGETED] if has_target or study.week is None else _DRAWN
    title = f"In the draws, at market prices ({describe_simulation(study)})"
    print_view(tables["risk"], title, drawn, scale)
    print_assumed(study, [fund.assumed])
