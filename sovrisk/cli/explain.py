"""`sovrisk explain`."""

import json
import math
from collections.abc import Iterator
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.cli.output import number, print_table
from sovrisk.errors import SovriskError
from sovrisk.series import SERIES, SIMULATED

if TYPE_CHECKING:
    from sovrisk.warehouse import Connection

Row = dict[str, Any]

_UNITS = {"lcu": "local", "usd": "USD", "lcu_per_usd": "per USD", "fraction_gdp": "of GDP"}
# The inputs for which a balance sheet can make an assumption: what stands in.
_ASSUMABLE = {
    "fx_debt_short": "a share of fx_debt",
    "fx_interest": "a rate on fx_debt",
    "fx_linked_debt": "taken as nil",
}


def explain(country: str, /, *, week: date | None = None, common: Common = DEFAULTS) -> None:
    """Show a country's balance sheet, where each input came from, and what moved its distance.

    Parameters
    ----------
    country
        Three-letter code, such as BRA.
    week
        A date, YYYY-MM-DD: the week that ends on or before it. By default the newest.
    """
    from sovrisk.sql import statement
    from sovrisk.warehouse import is_simulated, read, records

    with read(common.warehouse) as db:
        key = {"country": country.upper(), "week": _friday(db, country.upper(), week)}
        (sheet,) = records(db, statement("queries/explain_week"), **key)
        if is_simulated(db):
            print(SIMULATED, end="\n\n")
        title = "{country}, week ending {week}: {spec} spec, {horizon_years}-year horizon"
        print(title.format(**sheet))
        if sheet["risk_status"] == "ok":
            _print_risk(sheet)
            _print_changes(records(db, statement("queries/explain_changes"), **key))
            _print_sheet(sheet)
            _print_volatility(sheet)
            _print_market(records(db, statement("queries/explain_market"), **key))
        else:
            _print_failure(sheet)
        inputs = {
            row["series"]: row for row in records(db, statement("queries/explain_inputs"), **key)
        }
        header = ["series", "value", "date", "age\ndays", "state", "source"]
        print_table(header, _input_rows(sheet, inputs), "\nInputs, as known that Friday")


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
            f"--week {day} is out of range. {country} has the weeks from {first} to {last}."
        )
    return day - timedelta(days=(day - first).days % 7)


def _print_risk(sheet: Row) -> None:
    print(
        "Distance to distress {distance_to_distress:.2f}, alert level {alert_level}. Risk-neutral "
        "PD {default_probability:.1%}, spread {spread_bp:,.0f} bp.".format(**sheet)
    )


def _print_failure(sheet: Row) -> None:
    detail = f" ({sheet['status_detail']})" if sheet["status_detail"] else ""
    print(f"Not computed: {sheet['risk_status']}{detail}.")
    if sheet["risk_status"] in ("missing input", "stale input"):
        print("Supply a series with `sovrisk ingest FILE --series S --unit U --country C`.")
    if sheet["nearest_week"]:
        print(f"The nearest computed week is --week {sheet['nearest_week']}.")


def _print_changes(changes: list[Row]) -> None:
    from sovrisk.model.attribution import CAUSES

    columns = {cause.replace("_", " "): f"from_{cause}" for cause in CAUSES}
    rows = [
        [label, *(number(row[column], "+z.3f") for row in changes)]
        for label, column in (columns | {"total": "distance_change"}).items()
    ]
    header = ["cause", *(f"{row['lookback_weeks']}w" for row in changes)]
    print_table(header, rows, "\nChange in distance")
    if any(row["distance_change"] is None for row in changes):
        print("A dash means that the earlier week could not be computed.")


def _print_sheet(sheet: Row) -> None:
    long_term = sheet["fx_debt_usd"] - sheet["fx_debt_short_usd"] + sheet["fx_linked_debt_usd"]
    weight, reserves = sheet["long_term_weight"], sheet["reserves_usd"]
    lines = {
        "Assets (implied)": sheet["assets_usd"],
        "  reserves": reserves,
        "  other assets": None if reserves is None else sheet["assets_usd"] - reserves,
        "Local-currency liabilities": sheet["lcl_usd"],
        "  base money": sheet["base_money_usd"],
        "  local debt": sheet["lc_debt_usd"],
        "Risky foreign debt": sheet["risky_debt_usd"],
        "  barrier, discounted": sheet["risky_debt_usd"] + sheet["expected_loss_usd"],
        "  expected loss": -sheet["expected_loss_usd"],
        "Distress barrier": sheet["barrier_usd"],
        "  short-term debt": sheet["fx_debt_short_usd"],
        "  a year's interest": sheet["fx_interest_usd"],
        f"  {weight:.0%} of long-term debt": weight * long_term,
    }
    rows = [(name, number(usd and usd / 1e6, "z,.0f")) for name, usd in lines.items()]
    print_table(["", "USD mn"], rows, "\nBalance sheet: assets = local liabilities + risky debt")


def _print_volatility(sheet: Row) -> None:
    from sovrisk.model.specs import ASSUMED, drivers
    from sovrisk.settings.specs import CustomSpec, all_specs
    from sovrisk.warehouse.sheets import to_sheet

    # The spec is the one that the run used, whatever the settings file says today.
    custom = {name: CustomSpec(**keys) for name, keys in json.loads(sheet["custom_specs"]).items()}
    spec = all_specs(custom, sheet["spec"])[sheet["spec"]]
    method = sheet["lcl_vol_method"].replace("floor", "assumed floor")
    rows = [("local liabilities, measured", number(sheet["lcl_vol"], ".1%"), method)]
    for name, value in drivers(to_sheet(sheet)).items():
        if getattr(spec, f"{name}_weight"):
            size, state = (ASSUMED[name], "assumed") if math.isnan(value) else (value, "observed")
            rows.append((f"  raised for {name}", number(float(size), ".3f"), state))
    rows.append(("local liabilities, in the spec", number(sheet["spec_lcl_vol"], ".1%"), ""))
    rows.append(("assets", number(sheet["asset_vol"], ".1%"), "implied"))
    print_table(["", "value", "basis"], rows, "\nVolatility")


def _print_market(spreads: list[Row]) -> None:
    columns = ("market_spread_bp", "fair_spread_bp", "fair_low_bp", "fair_high_bp")
    rows = [
        [
            *(row["series"], *(number(row[column], ",.0f") for column in columns)),
            *(number(row["gap_z_score"], "+.1f"), row["mapping"], row["indicative_rating"]),
        ]
        for row in spreads
    ]
    if rows:
        header = ["", "market", "fair", "low", "high", "gap z", "mapping", "rating"]
        print_table(header, rows, "\nSpreads in bp")


def _input_rows(sheet: Row, inputs: dict[str, Row]) -> Iterator[list[object]]:
    for name, series in SERIES.items():
        if row := inputs.get(name):
            value = _amount(row["value"], row["unit"])
            yield [name, value, row["date"], row["age_days"], row["state"], row["source"]]
        elif series.required:
            yield [name, None, None, None, "missing", None]
        if name in _ASSUMABLE and sheet[f"{name}_assumed"] and sheet[f"{name}_usd"] is not None:
            value = _amount(sheet[f"{name}_usd"], "usd")
            yield [name, value, None, None, "assumed", _ASSUMABLE[name]]
        if name == "fx_forward_1y" and sheet["by_parity"] and sheet[name] is not None:
            value = _amount(sheet[name], "lcu_per_usd")
            yield [name, value, None, None, "assumed", "interest parity"]


def _amount(value: float | None, unit: str) -> str | None:
    if value is None:
        return None
    if unit in ("lcu", "usd"):
        text = f"{value / 1e6:,.0f} mn"
    else:
        text = format(value, ".2%" if unit.startswith("fraction") else ",.6g")
    return f"{text} {_UNITS.get(unit, '')}".rstrip()
