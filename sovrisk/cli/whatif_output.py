"""How `sovrisk whatif` prints the views that each result table declares."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sovrisk.cli.output import MISSING, number, print_table
from sovrisk.model.policy.reserves import MOST_MONTHS
from sovrisk.model.shocks.revalue import revalue
from sovrisk.results.answers import Records
from sovrisk.results.study import Study
from sovrisk.results.tables.catalogue import TABLES
from sovrisk.results.tables.consequences import verdict_row
from sovrisk.results.tables.notes import SEPARATOR
from sovrisk.results.tables.table import AS_MEASURE, COST, MONEY, MONTHS, TEXT, VERDICT, Column
from sovrisk.summary import probability

_SMALL_ECONOMY_USD = 20e9
_MEASURE_STYLES = {
    "distance_to_distress": "z.3f",
    "actual_default_probability": "z.1%",
    "default_probability": "z.2%",
    "spread_bp": "z,.1f",
}


def print_tables(study: Study, tables: Mapping[str, Records]) -> None:
    """Each table that was asked for, then the assumptions on which any of them rests."""
    scale = print_heading(study)
    for name, rows in tables.items():
        if rows and all(row.get("status", "").startswith("impossible") for row in rows):
            continue  # Its note says why.
        for view in TABLES[name].views:
            shown = rows if view.only is None else list(filter(view.only, rows))
            if view.order is not None:
                shown = sorted(shown, key=view.order)
            if shown or view.only is None:
                print()
                title = view.title.format(
                    simulation=describe_simulation(study), **dict(study.options)
                )
                print_view(shown, title, view.columns, scale)
    every_row = [row for rows in tables.values() for row in rows]
    _print_notes(every_row)
    print_assumed(study, (row.get("assumed") for row in every_row))


def _print_notes(rows: Records) -> None:
    """Each note once. One that is not true of every scenario names those that it is true of."""
    scenarios = [row["scenario"] for row in rows if "scenario" in row and row["status"] == "ok"]
    notes: dict[str, list[str]] = {}
    for row in rows:
        for note in filter(None, (row.get("note") or "").split(SEPARATOR)):
            notes.setdefault(note, [])
            if "scenario" in row:
                notes[note].append(row["scenario"])
    if notes:
        print()
    for note, names in notes.items():
        where = f" on {', '.join(names)}" if names and names != scenarios else ""
        print(f"Note{where}: {note}.")


def print_heading(study: Study) -> float:
    """Say whose results follow, and return the dollars in their unit of money."""
    today = study.position.baseline
    scale = 1e9 if max(today.assets, today.barrier) >= 1e9 else 1.0
    when = f"week ending {study.week}" if study.week else "hand-written"
    unit = "dollars" if study.week else "the sheet's unit"
    if scale > 1:
        unit = "billions of dollars"
    if study.week and study.position.sheet.gdp_usd < _SMALL_ECONOMY_USD:
        scale, unit = 1e6, "millions of dollars"
    horizon = study.position.spec.horizon_years
    print(f"{study.country}, {when}: {study.spec} spec, {horizon}-year horizon.")
    print(f"Money is in {unit}.")
    if study.week:
        print(describe_verdict(study))
    else:
        print(
            "'Default in a year' is a forecast. A PD, or probability of default, is risk-neutral."
        )
    return scale


def describe_verdict(study: Study) -> str:
    """Today's, as `status` gives it."""
    today = verdict_row(study, revalue(study.position))
    if today["in_default"]:
        return "Today: distress, in default."
    chance = probability(today["actual_default_probability"])
    sentence = (
        f"Today: {today['alert_level']}. The chance of default within a year is {chance}. "
        f"The rating equivalent is {today['rating_equivalent']}."
    )
    is_published = "fx_debt_private" not in study.assumed_inputs and not study.position.is_plain
    if is_published and study.position.evidence.few_private_creditors:
        sentence += "\nIt owes private creditors almost nothing, so that is no sign of health."
    return sentence


def describe_simulation(study: Study) -> str:
    """The draws and the confidence, for a title."""
    options = study.options
    return f"{options.draws:,} {options.method} draws, {options.confidence * 100:g}%"


def print_assumed(study: Study, listed: Iterable[str | None]) -> None:
    """Every name in these `assumed` columns once, with its value where it has one."""
    names = sorted({name for text in listed if text for name in text.split(", ")})
    if not names:
        return
    values = vars(study.position.assumptions) | {
        "market_price_of_risk": study.options.market_price_of_risk
    }
    stated = [f"{name} = {values[name]:g}" if name in values else name for name in names]
    print("\nAssumed:", ", ".join(stated))


def print_view(
    rows: Sequence[Mapping[str, Any]], title: str, columns: Sequence[Column], scale: float
) -> None:
    """Print the columns in which any row says something. Money is divided by `scale`."""
    if not rows:
        print(f"{title}: none supplied.")
        return
    headings, cells = [], []
    for column in columns:
        texts = [_cell(row, column, scale) for row in rows]
        if set(texts) - {"", MISSING, "0%"}:
            headings.append(column.heading)
            cells.append(texts)
    print_table(headings, zip(*cells, strict=True), title)


def _cell(row: Mapping[str, Any], column: Column, scale: float) -> str:
    value, style = row.get(column.name), column.style
    if column.labels is not None and value in column.labels:
        return column.labels[str(value)]
    if style == TEXT:
        return "" if value in (None, "ok") else str(value)
    if style == AS_MEASURE:
        style = _MEASURE_STYLES.get(row["measure"], MONEY)
    if style == VERDICT:
        return "in default" if row.get("in_default") else probability(value)
    if style == MONTHS:
        return f"over {MOST_MONTHS:.0f}" if value == MOST_MONTHS else number(value, ".1f")
    if style == COST:
        return number(value / scale if value else None, "z,.2f")
    if style == MONEY:
        return number(None if value is None else value / scale, "z,.1f")
    return number(value, style)
