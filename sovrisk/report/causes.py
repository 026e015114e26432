"""Say why a country's distance moved this week: the main cause, and the inputs behind it."""

from collections import Counter
from collections.abc import Sequence

from sovrisk.report import text
from sovrisk.report.contents import Country, Row
from sovrisk.report.vocabulary import in_words
from sovrisk.series import GLOBAL_SERIES, SERIES

_MOST_INPUTS = 2


#: By `distance_drivers.main_driver`.
_CAUSES = {
    "exchange rate": "the exchange rate",
    "volatility": "volatility",
    "quantities": "new economic figures",
    "barrier": "new figures for foreign debt",
    "interest rate": "interest rates and inflation",
}


def main_cause(country: Country) -> str:
    """A clause such as "mainly because of volatility". Empty if the cause is unknown."""
    return _clause(country.latest["main_driver"], [])


def why_it_moved(country: Country) -> str:
    """The same clause with its inputs, such as "...: the VIX rose from 16.40 to 18.90"."""
    return _clause(country.latest["main_driver"], _changes_behind(country))


def why_most_moved(countries: Sequence[Country]) -> str:
    """The same clause for a cause that most of them share, naming only the worldwide inputs."""
    driver, count = Counter(c.latest["main_driver"] for c in countries).most_common(1)[0]
    if driver is None or count <= len(countries) / 2:
        return ""
    example = next(country for country in countries if country.latest["main_driver"] == driver)
    worldwide = [change for change in _changes_behind(example) if change["series"] in GLOBAL_SERIES]
    return _clause(driver, worldwide)


def _clause(driver: str | None, changes: Sequence[Row]) -> str:
    if driver is None:
        return ""
    clause = f"mainly because of {_CAUSES[driver]}"
    if not changes:
        return clause
    moves = [_describe(change) for change in changes[:_MOST_INPUTS]]
    return f"{clause}: {text.listed(moves)}"


def _changes_behind(country: Country) -> list[Row]:
    """The inputs of the main cause that pushed the distance the way it went."""
    changes = []
    for series in country.spec.reads:
        cause = SERIES[series].cause if series in SERIES else "volatility"
        if cause.replace("_", " ") != country.latest["main_driver"]:
            continue
        for change in country.rows("input_changes", series=series):
            if _pushed_that_way(country, change) and _is_visible(change):
                changes.append(change)
    return changes


def _pushed_that_way(country: Country, change: Row) -> bool:
    sign = country.spec.effect_of(change["series"])
    if sign is None:
        return True
    rise = change["value"] - change["previous_value"]
    return bool(sign * rise * country.latest["distance_change_1w"] > 0)


def _is_visible(change: Row) -> bool:
    """A move too small to show in the printed figures explains nothing to a reader."""
    if change["series"] == "fx_rate":
        return bool(abs(change["previous_value"] / change["value"] - 1) >= 0.0005)
    unit = change["unit"]
    return text.quantity(change["value"], unit) != text.quantity(change["previous_value"], unit)


def _describe(change: Row) -> str:
    before, after, unit = change["previous_value"], change["value"], change["unit"]
    if change["series"] == "fx_rate":
        gain = before / after - 1
        return f"its currency {'gained' if gain > 0 else 'lost'} {abs(gain):.1%} against the dollar"
    name = in_words(change["series"])
    if name == "VIX" or name.endswith((" rate", " yield", " balance")):
        name = f"the {name}"
    verb = "rose" if after > before else "fell"
    return f"{name} {verb} from {text.quantity(before, unit)} to {text.quantity(after, unit)}"
