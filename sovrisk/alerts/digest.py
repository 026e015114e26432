"""All of a run's alerts as one message for people: the worst first, and a global move as one."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from sovrisk.alerts import words
from sovrisk.alerts.reasons import World, span_weeks
from sovrisk.alerts.words import NO_DATA, Row
from sovrisk.model.levels import LEVELS
from sovrisk.report import text
from sovrisk.report.verdict import country_name, trend, why_uncomputed
from sovrisk.settings import Settings
from sovrisk.sql import statement
from sovrisk.summary import probability
from sovrisk.warehouse import Connection, records

#: From the worst state to the best.
_STATES = ("in default", "distress", "warning", "watch", NO_DATA, "normal")
_STILL_NEWS = timedelta(weeks=13)
_VIX = "select value from weekly_inputs where series = 'vix' and week = $week limit 1"


class _Item(NamedTuple):
    order: tuple[bool, int, float]
    title: str
    lines: list[str]
    countries: int = 1


def digest(db: Connection, alerts: Sequence[Row], settings: Settings) -> str:
    """The message for these rows of `alerts`. Its first line is its title.

    A country appears once, with its present verdict, however many weeks are caught up.
    """
    standing = {row["country"]: row for row in records(db, statement("queries/alert_standing"))}
    week = max(row["week"] for row in standing.values())
    news = defaultdict(list)
    unheard: set[str] = set()  # Countries whose present state is due.
    for alert in alerts:
        if alert["delivery"] == "no channel":
            unheard |= standing.keys()
        elif alert["first_load"]:
            unheard.add(alert["country"])
        else:
            news[alert["country"]].append(alert)

    items = sorted(_news_items(db, news, standing, settings))
    paragraphs = ["\n  ".join([item.title, *item.lines]) for item in items]
    states = [standing[country] for country in standing.keys() & unheard - news.keys()]
    if not items:
        return "\n".join([_count(standing), f"Week ending {week}.", *_present_state(states)])
    if len(items) == 1:  # The title says what it is about.
        paragraphs = ["\n".join(items[0].lines)]
    if states:
        paragraphs.append("\n".join(["Already so before:", *_present_state(states)]))
    title, others = items[0].title, len(news) - items[0].countries
    if others:
        title += f", and {text.counted(others, 'more change')}"
    return f"{title}\nWeek ending {week}.\n\n" + "\n\n".join(paragraphs)


def _news_items(
    db: Connection, news: dict[str, list[Row]], standing: Mapping[str, Row], settings: Settings
) -> list[_Item]:
    items, carried = [], defaultdict(list)
    for country, alerts in news.items():
        now = standing.get(country)
        if now is None:  # Its data were withdrawn before the channel accepted the alert.
            title = f"{country} {words.what_happened(alerts[-1])}"
            items.append(_Item((True, len(_STATES), 0), title, ["It is no longer loaded."]))
        elif all(a["is_global"] and a["direction"] == alerts[0]["direction"] for a in alerts):
            carried[alerts[0]["direction"]].append((alerts, now))
        else:
            items.append(_own_item(alerts, now))
    for group in carried.values():
        if len(group) == 1:
            items.append(_own_item(*group[0]))
        else:
            items.append(_global_item(db, group, settings))
    return items


def _own_item(alerts: Sequence[Row], now: Row) -> _Item:
    *earlier, last = alerts
    lines = _verdict(now)
    if now["level"] != last["level"]:  # A switch or a look back came before the alert was sent.
        lines.insert(0, f"It now {words.where_it_stands(now['level'], now['in_default'])}.")
    if last["reason"]:
        lines.append(words.why(last["direction"], last["reason"]))
    if earlier:
        steps = [f"{words.what_happened(alert)} on {alert['week']}" for alert in alerts]
        lines.append(f"Since the last message it {', then '.join(steps)}.")
    elif last["week"] != now["week"] and not now["in_default"]:
        lines.append(f"That was in the week ending {last['week']}.")
    title = f"{_name(now)} {words.what_happened(last)}"
    if last["is_global"]:
        title += f" in a global {'sell-off' if last['direction'] == 'down' else 'rally'}"
    return _Item(_order(alerts, now), title, lines + words.data_warning(now))


def _global_item(db: Connection, group: list[tuple[list[Row], Row]], settings: Settings) -> _Item:
    group.sort(key=lambda member: _order(*member))
    is_worse = group[0][0][0]["direction"] == "down"
    week = max(alert["week"] for alerts, _ in group for alert in alerts)
    weeks = span_weeks(settings.levels.thresholds(), is_worse)
    since = week - timedelta(weeks=weeks)
    moves = World(db).moves(since, week)

    lines = []
    if moves.is_global:
        lines.append(
            f"In the {text.counted(weeks, 'week')} to {week}, risk {'rose' if is_worse else 'fell'}"
            f" in {moves.alike} of {moves.compared} countries, and the median probability of "
            f"default by {abs(np.expm1(moves.shared)):.0%}."
        )
        vix = [row["value"] for day in (since, week) for row in records(db, _VIX, week=day)]
        if len(vix) == 2 and (vix[1] > vix[0]) == is_worse:
            lines.append(f"The VIX went from {vix[0]:.0f} to {vix[1]:.0f}.")
    for alerts, now in group:
        change = f"{alerts[0]['previous_level']} to {alerts[-1]['level']}"
        said = "; ".join(filter(None, [_brief(now), alerts[-1]["reason"]]))
        lines.append(f"- {_name(now)}, {change}: {said}.")
        lines += [f"  {line}" for line in words.data_warning(now)]
    count = f"{len(group)} countries"
    title = f"A global sell-off took {count} down" if is_worse else f"A global rally lifted {count}"
    return _Item(_order(*group[0]), title, lines, len(group))


def _present_state(countries: Sequence[Row]) -> list[str]:
    tell: dict[str, Callable[[Row], str]] = {
        "in default": _in_default,
        NO_DATA: lambda row: f"{why_uncomputed(row)}.",
    }
    lines = []
    for state in _STATES[:-1]:
        rows = sorted((row for row in countries if _state(row) == state), key=_risk)
        if rows:
            lines += ["", "No result:" if state == NO_DATA else f"{state.capitalize()}:"]
        for row in rows:
            lines.append(f"- {_name(row)}: {tell.get(state, _on_alert)(row)}")
            lines += [f"  {line}" for line in words.data_warning(row)]
    return lines


def _in_default(now: Row) -> str:
    if now["default_since"] is None:
        return "since an unknown date."
    lasted = words.duration((now["week"] - now["default_since"]).days)
    return f"for {lasted}" + (f" ({now['default_source']})." if now["default_source"] else ".")


def _on_alert(now: Row) -> str:
    """What brought it here is told only while that is still news."""
    evidence = [f"distance {now['distance_to_distress']:z.2f}"]
    if now["agency_rating"]:
        evidence.append(f"rated {now['agency_rating']}")
    spread = now["cds_5y_bp"] or now["embi_bp"]
    if spread:
        evidence.append(f"spread {spread:,.0f} bp")
    said = [f"{_brief(now)} ({', '.join(evidence)})."]
    if now["entered"]:
        lasted = now["week"] - now["entered"]
        after = ", after a default" if now["cause"] == "default" else ""
        said.append(f"At this level for {words.duration(lasted.days)}{after}.")
        if now["reason"] and lasted < _STILL_NEWS:
            said.append(words.why(now["direction"], now["reason"]))
    return " ".join(said)


def _verdict(now: Row) -> list[str]:
    lines = words.verdict_lines(now)
    if trend(now) and not now["in_default"]:
        lines.append(f"This week alone would mean {now['pending_level']}.")
    return lines


def _brief(now: Row) -> str:
    if now["in_default"] or now["status"] != "ok":
        return f"it now {words.where_it_stands(now['level'], now['in_default'])}"
    said = f"{probability(now['actual_default_probability'])} in a year"
    said += f", like {now['rating_equivalent']}"
    return ", ".join(filter(None, [said, trend(now)]))


def _count(standing: Mapping[str, Row]) -> str:
    on_alert = sum(row["level"] in LEVELS[1:] for row in standing.values())
    in_default = sum(bool(row["in_default"]) for row in standing.values())
    total = text.counted(len(standing), "country", "countries")
    said = f"Present state: {on_alert} of {total} on alert"
    return f"{said}, {in_default} of them in default" if in_default else said


def _order(alerts: Sequence[Row], now: Row) -> tuple[bool, int, float]:
    """Bad news before good, then by the state reached, then by probability."""
    return alerts[-1]["direction"] == "up", _STATES.index(_state(now)), _risk(now)[0]


def _risk(now: Row) -> tuple[float, str]:
    return -(now["actual_default_probability"] or 0), now["country"]


def _state(now: Row) -> str:
    return "in default" if now["in_default"] else str(now["level"])


def _name(row: Row) -> str:
    name = country_name(row["country"], row["label"])
    return name if name == row["country"] else f"{name} ({row['country']})"
