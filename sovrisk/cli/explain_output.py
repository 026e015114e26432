"""An explanation as a reader sees it: the verdict first, then what it rests on."""

from collections.abc import Sequence
from datetime import date

from sovrisk.cli.explanation import Explanation, Row
from sovrisk.cli.output import TEXT_WIDTH, number, print_paragraph, print_table
from sovrisk.cli.status_output import print_with_remedy
from sovrisk.model.attribution import CAUSES
from sovrisk.model.specs import BUILT_IN
from sovrisk.report import verdict
from sovrisk.summary import probability

_SOURCE_WIDTH = 24
_UNITS = {"lcu": "local", "usd": "USD", "lcu_per_usd": "per USD", "fraction_gdp": "of GDP"}


def print_explanation(found: Explanation, *, full: bool) -> None:
    """`full` adds the figures that are no part of the verdict, and cuts no source short."""
    ranked, tables, exhibits = found
    (summary,) = tables["summary"]
    name = verdict.country_name(ranked["country"], ranked["label"])
    title = "{country}, week ending {week}: {spec} spec, {horizon_years}-year horizon"
    print_paragraph(("" if name == ranked["country"] else f"{name}, ") + title.format(**summary))
    print()
    if verdict.has_verdict(ranked):
        print_paragraph(" ".join(verdict.sentences(ranked)))
    if summary["status"] != "ok":
        _print_failure(ranked, summary["nearest_week"])
    if tables["flags"]:
        print("Suspicious data:")
    for flag in tables["flags"]:
        print_with_remedy("{series} of {date}: {detail}".format_map(flag))
    if summary["status"] != "ok":
        _print_ratings(tables["ratings"], ranked["agency_rating"])
        _print_inputs(tables["inputs"], full)
        return

    _print_steps(verdict.steps(ranked))
    _print_ratings(tables["ratings"], ranked["agency_rating"])
    _print_ratios(tables["debt_ratios"])
    for last_year in tables["debt_risk"]:
        print()
        print_paragraph(" ".join(verdict.debt_sentences(last_year)))
    if full:
        _print_spreads(tables["spreads"])
    elif not ranked["in_default"]:
        _print_spreads([row for row in tables["spreads"] if row["market_spread_bp"]])
    _print_changes(tables["changes"], summary["distance_to_distress"])
    for exhibit in exhibits:
        _print_table(exhibit.header, exhibit.cells, exhibit.title)
        if exhibit.note:
            print_paragraph(exhibit.note)
    if full:
        _print_other_measures(summary, tables["market_implied"])
    _print_inputs(tables["inputs"], full)


def _print_table(header: Sequence[str], rows: Sequence[Sequence[object]], title: str) -> None:
    if rows:
        print_table(header, rows, f"\n{title}", most_width=TEXT_WIDTH)


def _print_steps(steps: list[verdict.Step]) -> None:
    rows = [
        [step.step, step.evidence, step.points, probability(step.probability)] for step in steps
    ]
    header = ["step", "reads", "points", "default\nin 1y"]
    _print_table(header, rows, "Steps to the verdict")


def _print_ratings(ratings: list[Row], mean: str | None) -> None:
    rows = [
        [row["agency"], row["rating"], row["date"], verdict.age(row["age_days"]), row["standing"]]
        for row in ratings
    ]
    title = f"Agencies' ratings: {mean} on average" if mean else "Agencies' ratings: none counts"
    _print_table(["agency", "rating", "date", "age", "standing"], rows, title)


def _print_ratios(ratios: list[Row]) -> None:
    rows = [[*verdict.ratio_cells(row), "breached" if row["breached"] else ""] for row in ratios]
    title = "Debt ratios, with their percentile among the loaded countries"
    _print_table(["", "value", "threshold", "percentile", ""], rows, title)


def _print_other_measures(summary: Row, implied: list[Row]) -> None:
    print(
        f"\nRisk-neutral PD {probability(summary['default_probability'])}, "
        f"spread {summary['spread_bp']:,.0f} bp. They price risk, and are no forecast."
    )
    for row in implied:
        name = BUILT_IN[row["spec"]].second_opinion
        if row["status"] == "ok":
            distance = "{distance_to_distress:.2f}, at {asset_vol:.1%} volatility".format(**row)
        else:
            distance = f"none, {verdict.why_uncomputed(row)}"
        print_paragraph(f"{name} ({row['horizon_years']}-year): {distance}.")


def _print_failure(ranked: Row, nearest_week: date | None) -> None:
    print_paragraph(f"Not computed: {verdict.why_uncomputed(ranked)}.")
    if ranked["status"] in ("missing input", "stale input"):
        print("Supply a series with `sovrisk ingest FILE --series S --unit U --country C`.")
    if nearest_week:
        print(f"The nearest computed week is --as-of {nearest_week}.")


def _print_changes(changes: list[Row], distance: float) -> None:
    columns = {cause.replace("_", " "): f"from_{cause}" for cause in CAUSES}
    rows = [
        [label, *(number(row[column], "+z.3f") for row in changes)]
        for label, column in (columns | {"total": "distance_change"}).items()
    ]
    header = ["cause", *(f"{row['lookback_weeks']}w" for row in changes)]
    _print_table(header, rows, f"Distance to distress {distance:z.2f}, and what changed it")
    print("Quantities are reserves, GDP, growth, the budget, base money and local debt.")
    if any(row["distance_change"] is None for row in changes):
        print("A dash means that the earlier week could not be computed.")


def _print_spreads(spreads: list[Row]) -> None:
    columns = ("market_spread_bp", "fair_spread_bp", "fair_low_bp", "fair_high_bp")
    rows = []
    for row in spreads:
        basis_points = [number(row[column], ",.0f") for column in columns]
        rows.append(
            [row["series"], *basis_points, number(row["gap_z_score"], "+.1f"), row["mapping"]]
        )
    _print_table(["", "market", "fair", "low", "high", "gap z", "mapping"], rows, "Spreads in bp")


def _print_inputs(inputs: list[Row], full: bool) -> None:
    rows = []
    for row in inputs:
        source = row["source"] or "-"
        if not full and len(source) > _SOURCE_WIDTH:
            source = source[: _SOURCE_WIDTH - 3].rstrip() + "..."
        rows.append(
            (row["series"], _amount(row), row["date"], row["age_days"], row["state"], source)
        )
    header = ["series", "value", "date", "age\ndays", "state", "source"]
    _print_table(header, rows, "Inputs, as known that Friday")


def _amount(row: Row) -> str | None:
    value, unit = row["value"], row["unit"]
    if value is None:
        return None
    if unit in ("lcu", "usd"):
        text = f"{value / 1e6:,.0f} mn"
    else:
        text = format(value, ".2%" if unit.startswith("fraction") else ",.6g")
    return f"{text} {_UNITS.get(unit, '')}".rstrip()
