"""`sovrisk explain`."""

from datetime import date, timedelta
from typing import TYPE_CHECKING

from sovrisk.cli.common import DEFAULTS, AsOf, Common, Format, country_code
from sovrisk.cli.output import print_note, print_results
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED

if TYPE_CHECKING:
    from sovrisk.warehouse import Connection


def explain(
    country: str,
    /,
    *,
    as_of: AsOf = None,
    full: bool = False,
    format: Format = "table",
    common: Common = DEFAULTS,
) -> None:
    """Show a country's verdict step by step, its debt ratios, balance sheet and inputs.

    Parameters
    ----------
    country
        A name or a code, such as Brazil or BRA.
    as_of
        Explain the week that ends on or before this day. By default the newest.
    full
        Add the risk-neutral figures, the other specs' distances and each source's whole name.
    """
    from sovrisk.cli.explain_output import print_explanation
    from sovrisk.cli.explanation import explanation
    from sovrisk.warehouse import is_simulated, read

    common.settings()  # The stored run's settings apply, but a wrong file is still reported.
    code = country_code(country)
    with read(common.warehouse) as db:
        found = explanation(db, code, _friday(db, code, as_of))
        if is_simulated(db):
            print_note(f"{SIMULATED}\n", format)
    print_results(found.tables, format, lambda: print_explanation(found, full=full))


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
