"""`sovrisk trade`."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

from sovrisk.cli.common import DEFAULTS, AsOf, Common, Format, country_code
from sovrisk.cli.output import number, print_note, print_results, print_table
from sovrisk.cli.studies import cautions
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED

Row = dict[str, Any]

_PROFITS = ("currency_profit_usd", "protection_profit_usd", "total_profit_usd")


def trade(
    country: str,
    /,
    *,
    protection_usd: float,
    currency_usd: float | None = None,
    scenario: list[str] | None = None,
    series: Literal["cds_1y", "cds_3y", "cds_5y"] = "cds_5y",
    as_of: AsOf = None,
    format: Format = "table",
    common: Common = DEFAULTS,
) -> None:
    """Value a trade in a country's currency and CDS protection under each scenario.

    Parameters
    ----------
    country
        Its name or code, such as Brazil or BRA.
    protection_usd
        Notional of protection bought. Negative for protection sold.
    currency_usd
        Dollar value of local currency held; negative if short. By default, the model's hedge.
    scenario
        A built-in scenario or one from the settings; repeat for more. By default, all.
    series
        The CDS traded.
    as_of
        Start from the newest computed week up to this day.
    """
    from sovrisk.cli.whatif_output import describe_verdict
    from sovrisk.results.reading import read_study
    from sovrisk.results.trade import open_trade
    from sovrisk.warehouse import is_simulated, read

    if not math.isfinite(protection_usd + (currency_usd or 0)):
        raise SovriskError("--protection-usd and --currency-usd must be finite numbers of dollars.")
    settings = common.settings()
    with read(common.warehouse) as db:
        study = read_study(db, settings, country_code(country), as_of or date.max)
        held = open_trade(db, study, series, settings.market.recovery, protection_usd, currency_usd)
        notes = [SIMULATED] if is_simulated(db) else []
        notes += cautions(db, study, as_of)

    terms: Row = {
        "country": study.country,
        "week": study.week,
        "series": series,
        "contract_spread_bp": held.protection.spread_bp,
        "spread_basis": held.spread_basis,
        "protection_usd": held.protection_usd,
        "currency_usd": held.currency_usd,
        "hedge_usd": held.hedge_usd,
        "assumed_inputs": ", ".join(study.assumed_inputs) or None,
    }
    rows = [{**terms, **held.under(name)} for name in scenario or study.scenarios]
    for note in notes:
        print_note(f"{note}\n", format)
    print_results(rows, format, lambda: _print_trade(terms, rows, describe_verdict(study)))


def _print_trade(terms: Row, rows: Sequence[Row], verdict: str) -> None:
    heading = (
        "{country}, week ending {week}: {series} at {contract_spread_bp:,.0f} bp\n"
        "The spread is {spread_basis}.\n"
        "Protection {protection_usd:+,.0f} USD and local currency {currency_usd:+z,.0f} USD.\n"
        "The model's hedge is local currency {hedge_usd:+z,.0f} USD."
    )
    print(heading.format(**terms))
    print(verdict)
    header = ["scenario", "depreciation", "spread bp", "currency", "protection", "total", ""]
    cells = [
        [
            row["scenario"],
            number(row["depreciation"], "+.1%"),
            number(row["spread_bp"], ",.0f"),
            *(number(row[column], "+z,.0f") for column in _PROFITS),
            "" if row["status"] == "ok" else row["status"],
        ]
        for row in rows
    ]
    print_table(header, cells, "\nProfit in USD, before carry")
    if terms["assumed_inputs"]:
        print(f"\nAssumed inputs: {terms['assumed_inputs']}.")
