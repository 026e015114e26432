"""The ranking as a table, with footnotes that stay short however many countries there are."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from rich.cells import cell_len, set_cell_size

from sovrisk.cli.output import MISSING, TEXT_WIDTH, number, print_paragraph, print_table
from sovrisk.report import verdict
from sovrisk.report.verdict import Row
from sovrisk.summary import probability

_COUNTRY = "  # country"
_MOST_COUNTRIES_NAMED = 8
_MOST_SERVICE_GAPS = 12


def print_ranking(rows: Sequence[Row], title: str, *, full: bool = False) -> None:
    """Print the countries that have a verdict, those in default first, and then the footnotes."""
    rows = sorted(filter(verdict.has_verdict, rows), key=lambda row: not row["in_default"])
    print(title)
    if not rows:
        return
    _print_group([row for row in rows if not verdict.has_few_creditors(row)], "", full)
    _print_group(list(filter(verdict.has_few_creditors, rows)), f"{verdict.FEW_CREDITORS}:", full)
    _print_legend(rows, full)
    _print_labels(rows)
    _print_defaults(rows)
    computed = [row for row in rows if row["status"] == "ok"]
    _print_adjustments(computed)
    _print_by_item("* Assumed for want of data:", computed, "assumed_inputs")
    _print_by_item("Suspicious data (see meta.flags):", computed, "data_flags")


def print_uncomputed(rows: Sequence[Row]) -> None:
    """Print every country that has no result this week, by reason, and then the remedies."""
    if not rows:
        return
    by_reason = defaultdict(list)
    for row in rows:
        by_reason[verdict.why_uncomputed(row, "{}: {}")].append(row)
    print("\nNot computed this week:")
    for reason in sorted(by_reason):
        print_paragraph(f"{_by_last_week(by_reason[reason])}: {reason}", indent=2)

    statuses = {row["status"] for row in rows}
    if statuses & {"missing input", "stale input"}:
        print("  Supply a series with `sovrisk ingest FILE --series S --unit U --country C`.")
    if "stale input" in statuses:
        print("  To use a stale value all the same, set max_age_days under [series.NAME].")


def print_service_gaps(gaps: Iterable[Row]) -> None:
    """Print what the public services lack. Countries with the same gap share a line."""
    countries = defaultdict(list)
    for gap in gaps:
        countries["{series} ({state}): {detail}".format_map(gap)].append(gap["country"])
    if not countries:
        return
    print("\nNot available from the public services:")
    for description in list(countries)[:_MOST_SERVICE_GAPS]:
        print_with_remedy(f"{_some_of(countries[description])} {description}")
    if len(countries) > _MOST_SERVICE_GAPS:
        print(f"  meta.service_feeds has {len(countries) - _MOST_SERVICE_GAPS} more gaps.")


def print_with_remedy(text: str) -> None:
    """A command or a setting that ends it gets lines of its own, so that it can be pasted."""
    words, *remedy = re.split(r": (?=sovrisk |\w+ = \[)", text, maxsplit=1)
    print_paragraph(f"{words}:" if remedy else words, indent=2)
    for line in remedy:
        print(f"    {line}".replace("}, {", "},\n      {"))


def _print_group(rows: Sequence[Row], title: str, full: bool) -> None:
    """A column that is empty for all is left out. Names give way so that the rest fits."""
    if not rows:
        return
    lines = [verdict.ranking_cells(row) | (_details(row) if full else {}) for row in rows]
    names = [name for name in lines[0] if any(line[name] != MISSING for line in lines)]
    header = [name.replace(" ", "\n", 1) for name in names]
    cells = [[line[name] for name in names] for line in lines]
    columns = zip(header, *cells, strict=True)
    taken = sum(2 + max(map(len, "\n".join(column).splitlines())) for column in columns)
    room = None if full else TEXT_WIDTH - taken
    table = [[_country(row, room), *line] for row, line in zip(rows, cells, strict=True)]
    print_table([_COUNTRY, *header], table, title)
    print()


def _country(row: Row, room: int | None) -> str:
    code, mark = row["country"], "*" if row["status"] == "ok" and row["assumed_inputs"] else ""
    name = verdict.country_name(code, row["label"])
    text = f"{row['rank'] or MISSING:>3} {code}{mark:1}" + ("" if name == code else name)
    if room is None or cell_len(text) <= room:
        return text.rstrip()
    text = text.partition(" (")[0]
    return text if cell_len(text) <= room else set_cell_size(text, room - 1).rstrip() + "."


def _details(row: Row) -> dict[str, str]:
    if row["status"] != "ok":  # Its figures are those of an earlier week.
        row = dict.fromkeys(row)
    return {
        "90% from": probability(row["actual_default_probability_low"]),
        "90% to": probability(row["actual_default_probability_high"]),
        "default in 5y": probability(row["actual_default_probability_5y"]),
        "verdict distance": number(row["verdict_distance"]),
        "4w": number(row["distance_change_4w"], "+z.2f"),
        "52w": number(row["distance_change_52w"], "+z.2f"),
        "risk-neutral PD": probability(row["default_probability"]),
        "risk-neutral bp": number(row["spread_bp"], ",.0f"),
        "fx age": number(row["fx_rate_age_days"], "d"),
        "data age": number(row["data_age_days"], "d"),
    }


def _print_legend(rows: Sequence[Row], full: bool) -> None:
    legend = [
        "Level, probability and rating are one verdict, and `sovrisk explain` shows its steps.",
        "The distance to distress, with its change in a week, is the balance sheet's alone.",
    ]
    if not any(row["verdict_basis"] for row in rows):
        legend[0] = "The next `sovrisk run` adds the probability of an actual default."
    if any(map(verdict.trend, rows)):
        legend.append("Easing or rising: this week alone would give a better or a worse level.")
    if any(row["agency_rating"] for row in rows):
        legend.append("The agencies' mean rating has the age of its newest, in months or years.")
    if any(row["market_series"] for row in rows):
        legend.append("Market is 5-year CDS, else EMBI.")
    if full:
        legend.append(
            "Risk-neutral figures price risk, and are no forecast. Data ages are in days."
        )
    print_paragraph(" ".join(legend))


def _print_labels(rows: Sequence[Row]) -> None:
    """In full, since the table may have cut them short."""
    labels = [f"{row['country']}: {row['label']}" for row in rows if row["label"] != row["country"]]
    if len(labels) > _MOST_COUNTRIES_NAMED:
        labels = ["; ".join(labels)]
    for line in labels:
        print_paragraph(line)


def _print_defaults(rows: Sequence[Row]) -> None:
    defaulted = [row for row in rows if row["in_default"]]
    if defaulted:
        print("In default:")
    for row in defaulted:
        print_paragraph(f"{row['country']} {verdict.since(row)}", indent=2)


def _print_adjustments(rows: Sequence[Row]) -> None:
    adjusted = [row for row in rows if row["adjustment_notches"] and not row["in_default"]]
    if adjusted:
        print("Adjusted by the analyst:")
    for row in adjusted:
        print_paragraph(f"{row['country']} {verdict.adjustment(row)}", indent=2)


def _print_by_item(heading: str, rows: Sequence[Row], column: str) -> None:
    """Print a line for each item in the column's lists, such as a series, with who has it."""
    countries = defaultdict(list)
    for row in rows:
        if row[column]:
            for item in row[column].split(", "):
                countries[item].append(row["country"])
    if countries:
        print(heading)
    for item in sorted(countries):
        print_paragraph(f"{item}: {_some_of(countries[item])}", indent=2)


def _some_of(countries: Sequence[str]) -> str:
    named = ", ".join(countries[:_MOST_COUNTRIES_NAMED])
    others = len(countries) - _MOST_COUNTRIES_NAMED
    return f"{named} and {others} more" if others > 0 else named


def _by_last_week(rows: Sequence[Row]) -> str:
    """Such as "CZE, HUN (last 2026-03-06), KOR (last 2025-03-07), LAO"."""
    countries = defaultdict(list)
    for row in rows:
        countries[row["week"]].append(row["country"])
    never_computed = countries.pop(None, [])
    groups = [f"{', '.join(countries[week])} (last {week})" for week in sorted(countries)]
    return ", ".join([*groups, *never_computed])
