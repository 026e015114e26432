"""`sovrisk explain`."""

from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from sovrisk.cli.common import DEFAULTS, AsOf, Common, Format, country_code
from sovrisk.cli.output import number, print_note, print_results, print_table
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED
from sovrisk.summary import probability

if TYPE_CHECKING:
    from sovrisk.model.specs.exhibits import Exhibit
    from sovrisk.warehouse import Connection

Row = dict[str, Any]

_UNITS = {"lcu": "local", "usd": "USD", "lcu_per_usd": "per USD", "fraction_gdp": "of GDP"}
_BASES = {"model": "the distance alone", "combined": "with ratings and spreads"}


def explain(
    country: str, /, *, as_of: AsOf = None, format: Format = "table", common: Common = DEFAULTS
) -> None:
    """Show a country's default risk, its balance sheet, its inputs, and what moved its distance.

    Parameters
    ----------
    country
        A name or a code, such as Brazil or BRA.
    as_of
        Explain the week that ends on or before this day. By default the newest.
    """
    from sovrisk.cli.explanation import explanation
    from sovrisk.warehouse import is_simulated, read

    common.settings()  # The stored run's settings apply, but a wrong file is still reported.
    code = country_code(country)
    with read(common.warehouse) as db:
        tables, exhibits = explanation(db, code, _friday(db, code, as_of))
        if is_simulated(db):
            print_note(f"{SIMULATED}\n", format)
    print_results(tables, format, lambda: _print_explanation(tables, exhibits))


def _friday(db: "Connection", country: str, day: date | None) -> date:
    query = "select country, min(week), max(week) from risk_indicators group by all order by all"
    spans: dict[str, list[date]] = {code: span for code, *span in db.sql(query).fetchall()}
    if not spans:
        raise SovriskError("The warehouse has no results yet. Compute them with `sovrisk run`.")
    if country not in spans:
        raise SovriskError(f"The warehouse has no {country}. Use one of {', '.join(spans)}.")
    first, last = spans[country]
    if day is None:
        return last
    if not first <= day < last + timedelta(weeks=1):
        raise SovriskError(
            f"--as-of {day} is out of range. {country} has the weeks from {first} to {last}."
        )
    return day - timedelta(days=(day - first).days % 7)


def _print_explanation(tables: dict[str, list[Row]], exhibits: "list[Exhibit]") -> None:
    (summary,) = tables["summary"]
    title = "{country}, week ending {week}: {spec} spec, {horizon_years}-year horizon"
    print(title.format(**summary))
    if summary["status"] == "ok":
        _print_risk(summary, tables["default_risk"], tables["market_implied"])
        _print_changes(tables["changes"])
        for exhibit in exhibits:
            print_table(exhibit.header, exhibit.cells, f"\n{exhibit.title}")
            if exhibit.note:
                print(exhibit.note)
        _print_spreads(tables["spreads"])
    else:
        _print_failure(summary)
    _print_inputs(tables["inputs"])


def _print_risk(summary: Row, default_risk: list[Row], implied: list[Row]) -> None:
    from sovrisk.model.specs import BUILT_IN

    if summary["in_default"]:
        print("It is in default, by the loaded spells or ratings.")
    _print_default_risk(default_risk)
    if summary["agency_rating"]:
        print(f"The agencies' mean rating is {summary['agency_rating']}.")
    print(
        f"\nDistance to distress {summary['distance_to_distress']:.2f}, "
        f"alert level {summary['alert_level']}. "
        f"Risk-neutral PD {probability(summary['default_probability'])}, "
        f"spread {summary['spread_bp']:,.0f} bp."
    )
    for row in implied:
        name = BUILT_IN[row["spec"]].second_opinion
        if row["status"] == "ok":
            distance = "{distance_to_distress:.2f}, at {asset_vol:.1%} volatility".format(**row)
        else:
            distance = f"none, {_reason(row)}"
        print(f"{name} ({row['horizon_years']}-year): {distance}.")


def _print_default_risk(rows: list[Row]) -> None:
    lines = {}
    for basis, words in _BASES.items():
        own = [row for row in rows if row["basis"] == basis]
        if own:
            lines[words] = [*map(_with_interval, own), own[0]["rating"]]
    if not lines:
        return
    if lines[_BASES["combined"]] == lines[_BASES["model"]]:  # No rating or spread is loaded.
        del lines[_BASES["combined"]]
    header = ["from", "1 year", "3 years", "5 years", "like"]
    cells = [[words, *line] for words, line in lines.items()]
    print_table(header, cells, "\nProbability of an actual default, with its 90% interval")


def _with_interval(row: Row) -> str:
    low = probability(row["probability_low"])
    high = probability(row["probability_high"])
    return f"{probability(row['probability'])} ({low.rstrip('%')}-{high})"


def _reason(row: Row) -> str:
    detail = f" ({row['status_detail']})" if row["status_detail"] else ""
    return f"{row['status']}{detail}"


def _print_failure(summary: Row) -> None:
    print(f"Not computed: {_reason(summary)}.")
    if summary["status"] in ("missing input", "stale input"):
        print("Supply a series with `sovrisk ingest FILE --series S --unit U --country C`.")
    if summary["nearest_week"]:
        print(f"The nearest computed week is --as-of {summary['nearest_week']}.")


def _print_changes(changes: list[Row]) -> None:
    from sovrisk.model.attribution import CAUSES

    columns = {cause.replace("_", " "): f"from_{cause}" for cause in CAUSES}
    rows = [
        [label, *(number(row[column], "+z.3f") for row in changes)]
        for label, column in (columns | {"total": "distance_change"}).items()
    ]
    header = ["cause", *(f"{row['lookback_weeks']}w" for row in changes)]
    print_table(header, rows, "\nChange in distance")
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
    if rows:
        print_table(
            ["", "market", "fair", "low", "high", "gap z", "mapping"], rows, "\nSpreads in bp"
        )


def _print_inputs(inputs: list[Row]) -> None:
    rows = [
        (row["series"], _amount(row), row["date"], row["age_days"], row["state"], row["source"])
        for row in inputs
    ]
    header = ["series", "value", "date", "age\ndays", "state", "source"]
    print_table(header, rows, "\nInputs, as known that Friday")


def _amount(row: Row) -> str | None:
    value, unit = row["value"], row["unit"]
    if value is None:
        return None
    if unit in ("lcu", "usd"):
        text = f"{value / 1e6:,.0f} mn"
    else:
        text = format(value, ".2%" if unit.startswith("fraction") else ",.6g")
    return f"{text} {_UNITS.get(unit, '')}".rstrip()
