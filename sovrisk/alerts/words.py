"""One alert as text: a title, and the verdict and facts behind it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from sovrisk.model.levels import LEVELS
from sovrisk.report import text, verdict
from sovrisk.summary import probability
from sovrisk.warehouse import Connection, is_simulated

if TYPE_CHECKING:
    from sovrisk.alerts.reasons import Reason

Row: TypeAlias = Mapping[str, Any]

NO_DATA = "no data"

_SEVERITY = {level: i for i, level in enumerate((*LEVELS, NO_DATA))}
_FEW_CREDITORS = "It owes private creditors almost nothing, so this is no sign of health."


def simulated_mark(db: Connection) -> str:
    """What a title starts with."""
    return "[Simulated] " if is_simulated(db) else ""


def is_worse(change: Row) -> bool:
    """Whether a row of `alert_states` goes towards distress, or out of sight."""
    if change["in_default"]:
        return True
    return _SEVERITY[change["level"]] > _SEVERITY[change["previous_level"]]


def what_happened(alert: Row) -> str:
    """The rest of a sentence that starts with the country, such as "fell from normal to watch"."""
    level, previous = alert["level"], alert["previous_level"]
    if alert["cause"] == "default":
        if level == NO_DATA:
            return "is no longer in default, and cannot be computed"
        if alert["direction"] == "down":
            return "is in default"
        return f"is no longer in default, and stands at {level}"
    if level == NO_DATA:
        return "can no longer be computed"
    if previous == NO_DATA:
        return f"can be computed again, at level {level}"
    if alert["direction"] == "up":
        return f"recovered from {previous} to {level}"
    if alert["cause"] == "sharp fall":
        return f"is on {level} after a sharp fall"
    return f"fell from {previous} to {level}"


def where_it_stands(level: str, in_default: bool) -> str:
    """The same for a state, such as "is on watch"."""
    if in_default:
        return "is in default"
    if level == NO_DATA:
        return "cannot be computed"
    return f"is {'at' if level in ('normal', 'distress') else 'on'} {level}"


def verdict_lines(row: Row) -> list[str]:
    """The verdict's probability and rating, or why there is none."""
    if row["in_default"]:
        return [f"In default {verdict.since(row)}".strip() + "."]
    if row["status"] != "ok":
        return [f"Reason: {verdict.why_uncomputed(row)}."]
    chance, low, high = (
        probability(row[f"actual_default_probability{end}"]) for end in ("", "_low", "_high")
    )
    lines = [
        f"Probability of default within a year: {chance} ({low} to {high}). "
        f"The rating equivalent is {row['rating_equivalent']}."
    ]
    return [*lines, _FEW_CREDITORS] if row["few_private_creditors"] else lines


def why(direction: str, reason: str) -> str:
    """A sentence around `alerts.reason`."""
    return f"Risk {'rose' if direction == 'down' else 'fell'} {reason}."


def duration(days: int) -> str:
    """In the largest unit that says something, such as "5 months"."""
    if days < 13 * 7:
        return text.counted(days // 7 + 1, "week")
    if days < 700:
        return text.counted(round(days / 30.4), "month")
    return text.counted(round(days / 365.25), "year")


def news_message(change: Row, reason: "Reason | None", now: Row) -> str:
    """Tell of a change in its own week. `now` is the country's row of `latest_risk`."""
    title = f"{_name(change)} {what_happened(change)}"
    is_plain = change["basis"] == "model"
    if is_plain and change["threshold"] is not None and change["direction"] == "down":
        title += f", below {change['threshold']:g}"
    lines = [title, f"Week ending {change['week']}.", *verdict_lines(change)]
    if change["in_default"]:
        return "\n".join(lines)
    if change["level"] == NO_DATA:
        last = _distance(change["previous_distance"])
        return "\n".join([*lines, f"Its last distance to distress was {last}."])

    if reason and reason.words:
        lines.append(why(change["direction"], reason.words))
    if reason and reason.is_global:
        lines.append("Most other countries moved the same way.")
    lines += _distances(change, reason)
    lines.append(
        f"Age of the data: exchange rate {change['fx_rate_age_days']} days, "
        f"oldest input {change['data_age_days']} days."
    )
    if change["is_present"]:
        if now["week"] > change["week"]:
            lines.append(
                f"On {now['week']} the probability is "
                f"{probability(now['actual_default_probability'])}."
            )
        lines += data_warning(now)
    return "\n".join(lines)


def _distances(change: Row, reason: "Reason | None") -> list[str]:
    spec = f"{change['spec']}, {change['horizon_years']}-year"
    distance = f"{_distance(change['distance_to_distress'])} ({spec})"
    if change["basis"] == "model":
        before = _distance(change["previous_distance"])
        lines = [f"Distance to distress went from {before} to {distance}."]
        return [*lines, f"Main driver: {reason.driver}."] if reason and reason.driver else lines
    judged = f"The verdict's distance is {_distance(change['verdict_distance'])}"
    if change["threshold"] is not None:
        judged += f", against a threshold of {change['threshold']:g}"
    if reason:
        ago = text.counted(reason.weeks, "week")
        judged += f"; {ago} ago it was {_distance(reason.earlier_distance)}"
    return [f"{judged}.", f"The balance sheet's own distance to distress is {distance}."]


def state_message(change: Row, now: Row) -> str:
    """Tell of the state in which a first load finds a country, however long ago it began."""
    lines = [
        f"{_name(change)} {where_it_stands(change['level'], change['in_default'])}",
        f"Week ending {now['last_week']}.",
        *verdict_lines(now),
    ]
    if not change["in_default"]:
        lines.append(f"It has stood so for {duration((now['last_week'] - change['week']).days)}.")
    return "\n".join(lines + data_warning(now))


def data_warning(now: Row) -> list[str]:
    """A line if suspicious values bear on the present verdict."""
    if now["in_default"] or now["status"] != "ok" or not now["data_flags"]:
        return []
    return [f"Check the data first. Suspicious: {now['data_flags']}."]


def _name(row: Row) -> str:
    country: str = row["country"]
    return country if row["label"] == country else f"{row['label']} ({country})"


def _distance(value: float | None) -> str:
    return "unknown" if value is None else f"{value:z.2f}"
