"""`sovrisk status`."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sovrisk.cli.common import DEFAULTS, AsOf, Common, Format, country_codes
from sovrisk.cli.output import print_note, print_results
from sovrisk.cli.status_output import (
    print_ranking,
    print_service_gaps,
    print_uncomputed,
    print_with_remedy,
)
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED

if TYPE_CHECKING:
    from sovrisk.warehouse import Connection


def status(
    *countries: str,
    country: tuple[str, ...] = (),
    as_of: AsOf = None,
    full: bool = False,
    format: Format = "table",
    common: Common = DEFAULTS,
) -> None:
    """Show the ranking: each country's level, probability and rating, and whatever is missing.

    Parameters
    ----------
    countries
        Show only these, by name or code. By default, all.
    country
        The same as naming it without the option.
    as_of
        Rank the week that ends on or before this day, as it is computed now. By default the newest.
    full
        Add the interval, five years, longer changes, the risk-neutral figures and the data's age.
    """
    labels = common.settings().labels if common.config else {}
    codes = country_codes([*countries, *country])
    print_status(common.warehouse, format, as_of, codes, labels, full=full)


def print_status(
    warehouse: Path,
    format: str = "table",
    as_of: date | None = None,
    countries: Sequence[str] = (),
    labels: Mapping[str, str] | None = None,
    *,
    full: bool = False,
) -> None:
    """Print the ranking. `labels` replace those that the last run stored."""
    from sovrisk.sql import statement
    from sovrisk.warehouse import is_simulated, read, records
    from sovrisk.warehouse.ranking import ranking_query, ranking_week

    with read(warehouse) as db:
        week = ranking_week(db, as_of)
        rows = _only(records(db, ranking_query(db, as_of)), countries)
        for row in rows:
            if labels and row["country"] in labels:
                row["label"] = labels[row["country"]]
        if is_simulated(db):
            print_note(f"{SIMULATED}\n", format)

        def as_table() -> None:
            print_ranking(rows, _title(db, week), full=full)
            print_uncomputed([row for row in rows if row["status"] != "ok"])
            _print_remedies(db, week, [row["country"] for row in rows])
            if as_of is None:  # Only the services' present state is known.
                gaps = records(db, statement("queries/data_gaps"))
                if countries:
                    gaps = [gap for gap in gaps if gap["country"] in countries]
                print_service_gaps(gaps)

        print_results(rows, format, as_table)


def _only(rows: list[dict[str, Any]], countries: Sequence[str]) -> list[dict[str, Any]]:
    if not countries:
        return rows
    known = sorted(row["country"] for row in rows)
    unknown = [country for country in countries if country not in known]
    if unknown:
        raise SovriskError(f"The ranking has no {unknown[0]}. Use one of {', '.join(known)}.")
    return [row for row in rows if row["country"] in countries]


def _title(db: "Connection", week: date) -> str:
    query = "select spec, horizon_years from risk_indicators where is_headline limit 1"
    spec, horizon_years = db.sql(query).fetchall()[0]
    return f"Week ending {week}: {spec} spec, {horizon_years}-year horizon"


def _print_remedies(db: "Connection", week: date, countries: Sequence[str]) -> None:
    """These flags leave a value out, and say how to have it back."""
    flags = db.execute(
        "select country, series, date, detail from weekly_flags where week = ? "
        "and flag in ('redenomination', 'zero', 'conversion') and list_contains(?, country) "
        "order by all",
        [week, countries],
    ).fetchall()
    for country, series, day, detail in flags:
        print_with_remedy(f"{country}'s {series} of {day}: {detail}")
