"""`sovrisk status`."""

from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.cli.output import number, print_table
from sovrisk.errors import SovriskError

if TYPE_CHECKING:
    from sovrisk.warehouse import Connection


def status(*, common: Common = DEFAULTS) -> None:
    """Show the ranking, with changes, alert levels, data ages and whatever is missing."""
    print_status(common.warehouse)


def print_status(warehouse: Path) -> None:
    from sovrisk.warehouse import is_simulated, read

    with read(warehouse) as db:
        if is_simulated(db):
            print("SIMULATED DATA: these sovereigns are invented.\n")
        _print_ranking(db)
        _print_gaps(db)


def _print_ranking(db: "Connection") -> None:
    headline = db.sql(
        "select max(week), any_value(spec), any_value(horizon_years) from risk_indicators "
        "where is_headline having count(*) > 0"
    ).fetchall()
    if not headline:
        raise SovriskError("The warehouse has no results yet. Compute them with `sovrisk run`.")
    rows = db.sql(
        "select rank, country, alert_level, distance_to_distress, distance_change_1w, "
        "distance_change_4w, distance_change_52w, default_probability, spread_bp, "
        "coalesce(cds_5y_bp, embi_bp), fx_rate_age_days, data_age_days, barrier_assumed, "
        "label, data_flags from latest_risk join countries using (country) "
        "where status = 'ok' order by rank, country"
    ).fetchall()
    print_table(
        [
            *("#", "", "level", "distance", "1w", "4w", "52w", "PD"),
            *("model\nbp", "market\nbp", "age\nfx/max"),
        ],
        [
            (
                *(rank, country + "*" * assumed, level, number(distance)),
                *(number(change, "+.2f") for change in changes),
                *(number(pd, ".1%"), number(spread, ",.0f"), number(market, ",.0f")),
                f"{fx_age}/{age}",
            )
            for rank, country, level, distance, *changes, pd, spread, market, fx_age, age, assumed, _, _ in rows
        ],
        title="Week ending {}: {} spec, {}-year horizon".format(*headline[0]),
    )
    print("\nPD is risk-neutral. Market is 5-year CDS, else EMBI. Ages are in days.")
    if any(row[-3] for row in rows):
        print("* Short-term foreign debt or its interest is assumed.")
    for _, country, *_, label, flags in rows:
        if label != country:
            print(f"{country}: {label}")
        if flags:
            print(f"{country} has suspicious data (see meta.flags): {flags}")


def _print_gaps(db: "Connection") -> None:
    from sovrisk.sql import statement

    uncomputed = db.sql(
        "select string_agg(country || coalesce(' (last ' || week || ')', ''), ', ' order by country),"
        " status, status_detail from latest_risk where status <> 'ok' group by all order by all"
    ).fetchall()
    if uncomputed:
        print("\nNot computed this week:")
        for countries, reason, detail in uncomputed:
            print(f"  {shorten(countries, 300)}: {reason}{f': {detail}' if detail else ''}")
    if any(reason in ("missing input", "stale input") for _, reason, _ in uncomputed):
        print("  Supply a series with `sovrisk ingest FILE --series S --unit U --country C`.")
    gaps = db.sql(statement("queries/data_gaps")).fetchall()
    if gaps:
        print("\nNot available from the public services:")
        for country, series, state, detail in gaps:
            print(f"  {country} {series} ({state}): {detail}")
