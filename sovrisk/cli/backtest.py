"""`sovrisk backtest`."""

from typing import Any

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.cli.output import number, print_table
from sovrisk.series import SIMULATED

Row = dict[str, Any]

_MEASURES = {"within": "within", "across": "across", "pooled": "pooled", "auc": "AUC"}
_RECORD = {"hit_rate": ".0%", "lead_weeks": ".0f", "false_alarms_per_year": ".2f"}


def backtest(*, common: Common = DEFAULTS) -> None:
    """Score every spec, and five plain rivals, on the warehouse's history of spreads."""
    from sovrisk.sql import statement
    from sovrisk.warehouse import is_simulated, read, records

    # A wrong setting or path is reported before Prefect starts.
    settings = common.settings()
    read(common.warehouse, allow_older=True).close()
    from sovrisk.flows.weekly import backtest_only

    backtest_only(common.warehouse, settings)
    with read(common.warehouse) as db:
        if is_simulated(db):
            print(SIMULATED, end="\n\n")
        _print_scores(records(db, statement("report/backtest_scores")))
        _print_alerts(
            records(db, statement("report/backtest_alerts")),
            records(db, statement("report/backtest_episodes")),
        )
    print("\nIn brackets: 90% intervals, from drawing countries and years.")
    print("The monitor was tuned on twelve emerging markets from 2002 to 2020, which flatter it.")


def _print_scores(signals: list[Row]) -> None:
    rows = [
        [row["signal"], *(_interval(row["measures"][name], "score", "z.2f") for name in _MEASURES)]
        for row in signals
    ]
    title = "Rank correlation with spreads (best -1), and early warning of 700 bp (best 1)"
    print_table(["signal", *_MEASURES.values()], rows, title)
    for reason in sorted({reason for row in signals for reason in row["reasons"]}):
        print(f"No score: {reason}.")


def _print_alerts(alerts: list[Row], episodes: list[Row]) -> None:
    rows = [
        [
            *(row["level"], row["signal"], number(row["threshold"], "z,.2f")),
            number(row["alert_share"], ".1%"),
            row["episodes"],
            *(_interval(row, column, spec) for column, spec in _RECORD.items()),
        ]
        for row in alerts
    ]
    header = ["level", "signal", "starts at", "on alert", "episodes", "hit rate", "lead, weeks"]
    title = "\nAlerts. The other signals are kept on alert for as many weeks as the headline"
    print_table([*header, "false alarms a year"], rows, title)
    for reason in sorted({row["status"] for row in alerts} - {"ok"}):
        print(f"No hit rate: {reason}.")
    if episodes:
        header = ["country", "reached 700 bp", "level a week before", "lead, weeks"]
        print_table(header, [list(row.values()) for row in episodes], "\nEpisodes")


def _interval(row: Row, column: str, spec: str) -> str:
    value, low, high = (number(row[column + end], spec) for end in ("", "_low", "_high"))
    return value if row[f"{column}_low"] is None else f"{value} [{low}, {high}]"
