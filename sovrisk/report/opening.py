"""The report's first sentences: countries' own news, then the world's, then where things stand."""

from collections.abc import Sequence
from math import exp, log

from markupsafe import Markup, escape

from sovrisk.model.levels import LEVELS
from sovrisk.model.news import Moves, split_moves
from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.report import text
from sovrisk.report.causes import describe, why_verdict_moved
from sovrisk.report.contents import Contents, Country
from sovrisk.report.vocabulary import flags_in_words
from sovrisk.series import GLOBAL_SERIES

_MOST_NAMES, _MOST_STORIES = 4, 3
#: A country's own move is news from this factor on its probability, and this many points.
_LEAST_FACTOR, _LEAST_CHANGE = 1.1, 0.001
_LOW_RATINGS = RATING_NAMES[: RATING_NAMES.index("CCC+") + 1]


def opening_paragraphs(contents: Contents) -> list[Markup]:
    """A few short paragraphs of HTML, in which each country links to its section."""
    countries = list(contents.countries.values())
    judged = [country for country in countries if country.level in LEVELS]
    if not judged:
        return [Markup("No country could be computed this week. The ranking says why.")]

    paying = [country for country in judged if not country.in_default]
    compared = [country for country in paying if len(country.rows("verdicts")) == 2]
    probabilities = [[row["probability"] for row in c.rows("verdicts")] for c in compared]
    moves = split_moves([pair[0] for pair in probabilities], [pair[1] for pair in probabilities])
    carried = [c for c, went in zip(compared, moves.went_with_the_world, strict=True) if went]

    own_news = [
        " ".join(_changes_of_level([country for country in judged if country not in carried])),
        *map(_story, _own_movers(compared, moves)[:_MOST_STORIES]),
    ]
    if not any(country.latest["previous_level"] for country in judged):
        own_news.insert(0, "There is no earlier week to compare with.")
    elif not any(own_news):
        own_news = ["No country had news of its own this week."]

    quiet = [country for country in paying if country.level == "normal"]
    standing = [
        _alert_count(judged),
        _say([c for c in judged if c.in_default], "in default"),
        _riskiest(paying),
        _say(
            [country for country in quiet if country.latest["agency_rating"] in _LOW_RATINGS],
            "rated CCC+ or lower by the agencies, yet not on alert",
        ),
        _say([country for country in countries if not country.is_current], "not computed"),
    ]
    paragraphs = [*own_news, _global_move(moves, carried), " ".join(filter(None, standing))]
    return [Markup(paragraph) for paragraph in paragraphs if paragraph]


def this_weeks_move(country: Country, *, own: bool = False) -> str:
    """Such as "rose from 1.2% to 1.9%, mainly because of ...". Empty if no change would show."""
    weeks = country.rows("verdicts")
    shown = [text.probability(week["probability"]) for week in weeks]
    if len(set(shown)) < 2:
        return ""
    before, after = weeks
    verb = "rose" if after["probability"] > before["probability"] else "fell"
    driver, changes = country.latest["main_driver"], country.rows("input_changes")
    if own:
        changes = [change for change in changes if change["series"] not in GLOBAL_SERIES]
    why = why_verdict_moved(before, after, driver, country.spec, changes)
    return ", ".join(filter(None, [f"{verb} from {shown[0]} to {shown[1]}", why]))


def _own_movers(compared: Sequence[Country], moves: Moves) -> list[Country]:
    """Those whose move is mostly their own. A change of level comes first, then the largest."""
    sizes = {}
    for country, own, whole in zip(compared, moves.own, moves.change, strict=True):
        size = country.latest["actual_default_probability"] * abs(1 - exp(-own))
        is_news = abs(own) >= log(_LEAST_FACTOR) and size >= _LEAST_CHANGE
        crossed = country.levels_fallen * whole > 0
        if abs(own) >= abs(whole) / 2 and (is_news or crossed) and _has_own_cause(country):
            sizes[country] = (crossed, size)
    return sorted(sizes, key=lambda country: sizes[country], reverse=True)


def _has_own_cause(country: Country) -> bool:
    """To feel the VIX more than the median country does is no news."""
    sizes = {
        row["series"]: abs(log(row["value"] / row["previous_value"]))
        for row in country.rows("input_changes")
        if row["series"] in ("vix", "fx_vol") and row["value"] * row["previous_value"] > 0
    }
    move = this_weeks_move(country, own=True)
    cites_the_world = move != this_weeks_move(country)
    return bool(move) and not (cites_the_world and sizes.get("vix", 0) >= sizes.get("fx_vol", 0))


def _story(country: Country) -> str:
    move = escape(this_weeks_move(country, own=True))
    story = f"{_name(country)}: its probability of default {move}."
    if flags := country.latest["data_flags"]:
        story += f" Check its data first: {escape(flags_in_words(flags))}."
    return story


def _changes_of_level(countries: Sequence[Country]) -> list[str]:
    events: dict[tuple[int, str], list[Country]] = {}
    for country in countries:
        severity = LEVELS.index(country.level)
        if country.in_default and country.latest["was_in_default"] is False:
            event = (len(LEVELS), "went into default")
        elif country.latest["was_in_default"] and not country.in_default:
            event = (0, "came out of default")
        elif country.levels_fallen > 0:
            event = (severity, f"fell to {country.level}")
        elif country.levels_fallen < 0:
            event = (-1 - severity, f"recovered to {country.level}")
        else:
            continue
        events.setdefault(event, []).append(country)
    return [f"<b>{_names(events[event])} {event[1]}.</b>" for event in sorted(events, reverse=True)]


def _global_move(moves: Moves, carried: Sequence[Country]) -> str:
    if not moves.is_global or not carried:
        return ""
    kind, verb = ("sell-off", "raised") if moves.shared > 0 else ("rally", "lowered")
    sentence = (
        f"A global {kind} {verb} the probability of default in {moves.alike} of "
        f"{moves.compared} countries, typically by a factor of {exp(abs(moves.shared)):.2f}"
    )
    for vix in carried[0].rows("input_changes", series="vix"):
        if (vix["value"] - vix["previous_value"]) * moves.shared > 0:
            sentence += f": {describe(vix)}"
    changes = _changes_of_level(carried)
    return " ".join([f"{sentence}.", *(["With it,", *changes] if changes else [])])


def _alert_count(judged: Sequence[Country]) -> str:
    now = sum(country.level != "normal" for country in judged)
    if len(judged) == 1:
        return _say(judged, "on alert" if now else "not on alert")
    sentence = f"{now or 'None'} of {len(judged)} countries {'is' if now <= 1 else 'are'} on alert"
    if not any(country.latest["previous_level"] for country in judged):
        return f"{sentence}."
    before = sum((c.latest["previous_level"] or c.level) in LEVELS[1:] for c in judged)
    compared = "as" if before == now else f"against {before or 'none'}"
    return f"{sentence}, {compared} a week ago."


def _riskiest(paying: Sequence[Country]) -> str:
    worst = min(paying, key=lambda country: country.latest["rank"], default=None)
    if len(paying) < 2 or worst is None or not worst.latest["verdict_basis"]:
        return ""
    chance = escape(text.probability(worst.latest["actual_default_probability"]))
    return _say([worst], f"the likeliest to default, at {chance} within a year")


def _say(countries: Sequence[Country], state: str) -> str:
    if not countries:
        return ""
    return f"{_names(countries)} {'is' if len(countries) == 1 else 'are'} {state}."


def _names(countries: Sequence[Country]) -> str:
    return text.listed([_name(country) for country in countries], _MOST_NAMES)


def _name(country: Country) -> str:
    name = f"<bdi>{escape(country.name)}</bdi>"
    return f'<a href="#{escape(country.code)}">{name}</a>' if country.history else name
