"""The tables that `sovrisk backtest` prints."""

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from typing import Any

from sovrisk.cli.output import MISSING, number, print_table
from sovrisk.summary import probability

Row = dict[str, Any]
Tables = dict[str, list[Row]]

_RECORD_HEADER = ("computed", "warned", "on alert", "false alarms", "false alarms a year")


def print_backtest(tables: Tables) -> None:
    """Defaults first, then spreads."""
    _print_against_defaults(tables)
    _print_rating_gaps(tables["rating_gaps"])
    print("\nAgainst spreads only plain distances are scored, since the verdict reads spreads.")
    _print_spread_scores(tables["scores"])
    _print_spread_alerts(tables["alerts"], tables["episodes"])
    print("\nIn brackets: 90% intervals, from drawing countries and, for spreads, years too.")


def _print_against_defaults(tables: Tables) -> None:
    summary = tables["summary"][0] if tables["summary"] else {"status": "no computed week"}
    if summary["status"] != "ok":
        print(f"Nothing is scored against defaults: {summary['status']}.")
        return
    print(
        f"Defaults: {summary['defaults']}. Countries: {summary['countries']}. "
        f"Weeks: {summary['first_week']} to {summary['last_week']}."
    )
    if summary["countries_left_out"]:
        print(
            f"Left out, with neither a rating nor a default: {summary['countries_left_out']}. "
            "To count one as never having defaulted, load a rating for it. NR will do."
        )
    print(summary["verdict"])
    for years, scores in groupby(tables["default_scores"], itemgetter("horizon_years")):
        _print_default_scores(years, list(scores))
    print(
        "A spec is its plain distance. The profile adds other public statistics, and combined any\n"
        "ratings and spreads. The verdict is what the settings alert on, with any adjustments."
    )
    _print_default_alerts(tables["default_alerts"])
    _print_watch_levels(tables["watch_levels"])
    _print_states(tables["defaults"])
    _print_frequencies(tables["frequencies"])


def _print_default_scores(years: int, scores: list[Row]) -> None:
    periods = list(dict.fromkeys(row["period"] for row in scores if row["period"] != "all"))
    rows = []
    for signal, by_period in _grouped(scores, "period"):
        overall = by_period["all"]
        rows.append(
            [
                signal,
                overall["defaults"],
                _interval(overall, "auc", ".2f"),
                *(_auc_and_defaults(by_period[period]) for period in periods),
                number(overall["rated_auc"], ".2f"),
                number(overall["agencies_auc"], ".2f"),
                _interval(overall, "gain", "+z.2f"),
            ]
        )
    header = ["signal", "defaults", "AUC", *periods, "rated weeks", "ratings there", "gain"]
    horizon = "a year" if years == 1 else f"{years} years"
    print_table(header, rows, f"\nA default within {horizon} (best AUC 1, a coin toss 0.5)")
    _print_reasons("No score", (row for row in scores if row["period"] == "all"))


def _auc_and_defaults(score: Row) -> str:
    return MISSING if score["auc"] is None else f"{score['auc']:.2f} on {score['defaults']}"


def _print_default_alerts(alerts: list[Row]) -> None:
    rows = [
        [row["level"], row["signal"], number(row["threshold"], "z.2f"), *_record_cells(row)]
        for row in alerts
    ]
    title = "\nAlerts in force 13 weeks before a default"
    print_table(["level", "signal", "starts below", *_RECORD_HEADER], rows, title)
    if any(row["kind"] == "rival" for row in alerts):
        print("Ratings are on alert below a notch (6 is B-), about as often as the verdict.")


def _print_watch_levels(levels: list[Row]) -> None:
    rows = [
        [f"{row['watch']:z.2f}{' (in use)' if row['in_use'] else ''}", *_record_cells(row)]
        for row in levels
    ]
    if rows:
        print_table(["watch", *_RECORD_HEADER], rows, "\nThe verdict under other watch levels")


def _record_cells(row: Row) -> list[str]:
    return [
        f"{row['defaults_computed']} of {row['defaults']}",
        f"{row['defaults_warned']} of {row['defaults']}",
        number(row["alert_share"], ".1%"),
        f"{row['false_alarms']} of {row['alarms']}",
        number(row["false_alarms_per_year"], ".2f"),
    ]


def _print_states(states: list[Row]) -> None:
    verdicts = [row for row in states if row["kind"] == "verdict"]
    rows = []
    for default, weeks in groupby(verdicts, itemgetter("country", "default_start")):
        own_states = list(weeks)
        rows.append([*default, *map(_state, own_states), own_states[-1]["agency_rating"]])
    header = ["country", "default", "52 weeks before", "26 weeks", "13 weeks", "agencies, 13 weeks"]
    title = "\nBefore each default: the verdict's level, distance and one-year probability"
    print_table(header, rows, title)


def _state(row: Row) -> str:
    if row["alert_level"] is None:
        return MISSING
    distance = number(row["distance_to_distress"], "z.2f")
    return f"{row['alert_level']} {distance} {probability(row['probability'])}"


def _print_frequencies(frequencies: list[Row]) -> None:
    rows = []
    for row in frequencies:
        in_detail = row["kind"] == "verdict" or (row["kind"], row["signal"]) == ("basis", "profile")
        if row["band"] == "all" or (in_detail and row["horizon_years"] == 1):
            rows.append(
                [
                    *(row["signal"], row["horizon_years"], row["band"]),
                    *(f"{row['country_weeks']:,}", row["defaults"], f"{row['predicted']:.1%}"),
                    _interval(row, "observed", ".1%"),
                ]
            )
    header = ["signal", "years", "probability", "weeks", "defaults", "predicted", "observed"]
    if rows:
        print_table(header, rows, "\nPredicted and observed frequency of default")


def _print_rating_gaps(gaps: list[Row]) -> None:
    rows = [
        [
            row["signal"],
            f"{row['country_weeks']:,}",
            f"{row['mean_absolute_gap_notches']:.2f}",
            f"{row['mean_gap_notches']:+z.2f}",
        ]
        for row in gaps
    ]
    if rows:
        title = "\nThe rating equivalent less the agencies' mean, in notches"
        print_table(["signal", "weeks", "mean size", "mean"], rows, title)


def _print_spread_scores(scores: list[Row]) -> None:
    rows = [
        [signal, *(_interval(score, "score", "z.2f") for score in by_measure.values())]
        for signal, by_measure in _grouped(scores, "measure")
    ]
    title = "\nRank correlation with spreads (best -1), and early warning of 700 bp (best 1)"
    print_table(["signal", "within", "across", "pooled", "AUC"], rows, title)
    _print_reasons("No score", scores)


def _print_spread_alerts(alerts: list[Row], episodes: list[Row]) -> None:
    rows = [
        [
            row["level"],
            row["signal"],
            number(row["threshold"], "z,.2f"),
            number(row["alert_share"], ".1%"),
            row["episodes"],
            _interval(row, "hit_rate", ".0%"),
            _interval(row, "lead_weeks", ".0f"),
            _interval(row, "false_alarms_per_year", ".2f"),
        ]
        for row in alerts
    ]
    header = ["level", "signal", "starts at", "on alert", "episodes", "hit rate", "lead, weeks"]
    title = "\nAlerts before 700 bp. The other signals are kept on alert as much as the headline"
    print_table([*header, "false alarms a year"], rows, title)
    _print_reasons("No hit rate", alerts)
    if episodes:
        header = ["country", "reached 700 bp", "level a week before", "lead, weeks"]
        print_table(header, [list(row.values()) for row in episodes], "\nEpisodes")


def _print_reasons(lack: str, rows: Iterable[Row]) -> None:
    for reason in sorted({row["status"] for row in rows} - {"ok"}):
        print(f"{lack}: {reason}.")


def _grouped(rows: list[Row], inner: str) -> list[tuple[str, dict[str, Row]]]:
    """By signal and kind, since a user's own spec may have the name of a basis."""
    groups = groupby(rows, itemgetter("signal", "kind"))
    return [(signal, {row[inner]: row for row in own}) for (signal, _), own in groups]


def _interval(row: Row, column: str, spec: str) -> str:
    value = number(row[column], spec)
    low, high = row[f"{column}_low"], row[f"{column}_high"]
    return value if low is None else f"{value} [{low:{spec}}, {high:{spec}}]"
