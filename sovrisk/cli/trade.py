"""`sovrisk trade`."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from typing import TYPE_CHECKING, Literal

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.cli.output import number, print_table
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED

if TYPE_CHECKING:
    from sovrisk.model.market.trade import Protection
    from sovrisk.model.stress.study import Study
    from sovrisk.warehouse import Connection


def trade(
    country: str,
    /,
    *,
    protection_usd: float,
    currency_usd: float | None = None,
    scenario: list[str] | None = None,
    series: Literal["cds_1y", "cds_3y", "cds_5y"] = "cds_5y",
    week: date | None = None,
    common: Common = DEFAULTS,
) -> None:
    """Value a trade in a country's currency and CDS protection under each scenario.

    Parameters
    ----------
    country
        Three-letter code, such as BRA.
    protection_usd
        Notional of protection bought. Negative for protection sold.
    currency_usd
        Dollar value of local currency held; negative if short. By default, the model's hedge.
    scenario
        A built-in scenario or one from the settings; repeat for more. By default, all.
    series
        The CDS traded.
    week
        A date, YYYY-MM-DD: the newest computed week up to it. By default the newest.
    """
    from sovrisk.model.market.trade import hedge_ratio
    from sovrisk.warehouse import is_simulated, read
    from sovrisk.warehouse.positions import read_study

    if not math.isfinite(protection_usd + (currency_usd or 0)):
        raise SovriskError("--protection-usd and --currency-usd must be finite numbers of dollars.")
    settings = common.settings()
    with read(common.warehouse) as db:
        study = read_study(db, settings, country.upper(), week or date.max)
        protection, basis = _strike(db, study, series, settings.market.recovery)
        simulated = is_simulated(db)
    for name in scenario or ():
        if name not in study.scenarios:
            raise SovriskError(
                f"There is no scenario {name!r}. Use one of {', '.join(study.scenarios)}, "
                f"or define [scenarios.{name}] in the settings."
            )
    hedge = protection_usd * float(hedge_ratio(study.position, protection))
    held = hedge if currency_usd is None else currency_usd

    if simulated:
        print(SIMULATED, end="\n\n")
    print(f"{study.country}, week ending {study.week}: {series} at {protection.spread_bp:,.0f} bp")
    print(f"The spread is {basis}.")
    print(f"Protection {protection_usd:+,.0f} USD and local currency {held:+z,.0f} USD.")
    print(f"The model's hedge is local currency {hedge:+z,.0f} USD.")
    print_table(
        ["scenario", "depreciation", "spread bp", "currency", "protection", "total", ""],
        _rows(study, scenario or list(study.scenarios), protection, protection_usd, held),
        "\nProfit in USD, before carry",
    )
    if study.assumed_inputs:
        print(f"\nAssumed inputs: {', '.join(study.assumed_inputs)}.")


def _strike(
    db: "Connection", study: "Study", series: str, recovery: float
) -> tuple["Protection", str]:
    """The contract at the week's quote, or at the fair spread without one, and which it was."""
    from sovrisk.model.market.trade import TENORS, Protection
    from sovrisk.sql import statement

    key = {"country": study.country, "week": study.week, "series": series}
    terms = db.execute(statement("queries/trade_terms"), key).fetchall()
    if not terms:
        raise SovriskError(
            f"There is no fair {series} spread for {study.country} on {study.week}. It takes 26 "
            f"earlier weeks of {series} quotes for some country: load them and use `sovrisk run`."
        )
    quote, fair, mapping, distance_slope, vix_slope, distance = terms[0]
    if not math.isclose(distance, study.position.baseline.distance_to_distress, abs_tol=1e-6):
        raise SovriskError(
            "The fair spreads were fitted under another headline spec than the settings give. "
            "Pass that run's --config, or fit them again with `sovrisk run`."
        )
    basis = "quoted" if quote else "assumed to be the fair one, for lack of a quote"
    protection = Protection(quote or fair, TENORS[series], recovery, distance_slope, vix_slope)
    return protection, f"{basis}, and moves by the {mapping} mapping"


def _rows(
    study: "Study", names: Sequence[str], protection: "Protection", notional: float, held: float
) -> Iterator[list[str | None]]:
    from sovrisk.model.market.trade import legs, scenario_moves
    from sovrisk.model.stress.position import Unavailable

    for name in names:
        try:
            depreciation, spread = scenario_moves(study, name, protection)
        except Unavailable as reason:
            yield [name, *[None] * 5, reason.status]
            continue
        value = protection.value(spread, study.position.baseline.risk_free)
        profit = legs(held, depreciation, notional, value)
        money = (number(float(usd), "+z,.0f") for usd in (*profit, profit.total_usd))
        yield [name, f"{depreciation:+.1%}", number(spread, ",.0f"), *money, ""]
