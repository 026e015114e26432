"""A country's verdict in words, the same in the commands, the notebook and the report.

A `row` is one of `warehouse.ranking.ranking_query`.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from sovrisk.summary import figure, probability

Row: TypeAlias = Mapping[str, Any]

FEW_CREDITORS = "Owe private creditors almost nothing, so a low probability is no sign of health"

_LEVELS = ("normal", "watch", "warning", "distress")
#: Where ISO's name is too formal for a table, or ISO has none.
_NAMES = {
    "COD": "DR Congo",
    "FSM": "Micronesia",
    "PSE": "Palestine",
    "RUS": "Russia",
    "XKX": "Kosovo",
}


class Step(NamedTuple):
    """One step to the verdict: what it reads, what it adds, and where that leaves the country."""

    step: str
    evidence: str
    distance_step: float
    probability_change: float | None
    probability: float

    @property
    def points(self) -> str:
        """The change in percentage points."""
        change = self.probability_change
        return "" if change is None else f"{100 * change:+z.2f}"


def country_name(code: str, label: str | None = None) -> str:
    """The user's label, else its everyday name in English, else the code."""
    if label and label != code:
        return label

    import pycountry  # Too slow to load for every command.

    known = pycountry.countries.get(alpha_3=code)
    iso_name = getattr(known, "common_name", known.name) if known else code
    return _NAMES.get(code, str(iso_name))


def has_verdict(row: Row) -> bool:
    """A default stands even in a week that has no balance sheet. Older figures do not."""
    return bool(row["status"] == "ok" or row["in_default"])


def has_few_creditors(row: Row) -> bool:
    """Whether it belongs in the group that `FEW_CREDITORS` heads."""
    return bool(row["status"] == "ok" and row["few_private_creditors"] and not row["in_default"])


def why_uncomputed(row: Row, form: str = "{} ({})") -> str:
    """Such as "stale input (fx_rate)", with any fault that fresh data would not mend."""
    status, detail, fault = str(row["status"]), row["status_detail"], row.get("earlier_fault")
    reason = form.format(status, detail) if detail else status
    return f"{reason}, and before that inconsistent input ({fault})" if fault else reason


def trend(row: Row) -> str:
    """Where this week's probability alone would give another level, which way that lies."""
    if row["status"] != "ok" or not row["pending_level"]:
        return ""
    is_better = _LEVELS.index(row["pending_level"]) < _LEVELS.index(row["alert_level"])
    return "easing" if is_better else "rising"


def level(row: Row) -> str:
    """Such as "watch", or "watch, easing"."""
    return ", ".join(filter(None, [row["alert_level"], trend(row)]))


def age(days: int | None) -> str:
    """Of a rating, in whole months or years: "5m" or "3y"."""
    if days is None:
        return ""
    return f"{days // 31 or '<1'}m" if days < 365 else f"{days // 365}y"


def ranking_cells(row: Row) -> dict[str, str]:
    """What a ranking says of a country that has a verdict, after its rank and name."""
    now = row if row["status"] == "ok" else dict.fromkeys(row)
    agencies = f"{row['agency_rating'] or '-'} {age(row['agency_rating_age_days'])}".strip()
    chance = probability(row["actual_default_probability"])
    return {
        "level": level(row) or "-",
        "default in 1y": "in default" if row["in_default"] else chance,
        "rating": row["rating_equivalent"] or "-",
        "distance": figure(now["distance_to_distress"], "z.2f"),
        "1w": figure(now["distance_change_1w"], "+z.2f"),
        "agency rating": agencies,
        "market bp": figure(now["market_spread_bp"], ",.0f"),
        "fair bp": figure(now["fair_spread_bp"], ",.0f"),
    }


def since(row: Row) -> str:
    """Of a default: "since 2020-03-09 (source: S&P)", as far as either is known."""
    start = f"since {row['default_since']}" if row["default_since"] else ""
    source = f"(source: {row['default_source']})" if row["default_source"] else ""
    return f"{start} {source}".strip()


def adjustment(row: Row) -> str:
    """Such as "-2 notches until 2026-06-30: reserves are pledged"."""
    notches = "notch" if abs(row["adjustment_notches"]) == 1 else "notches"
    words = "{adjustment_notches:+g} {} until {adjustment_until}: {adjustment_reason}"
    return words.format(notches, **row)


def sentences(row: Row, in_words: Callable[[str], str] = str) -> list[str]:
    """The verdict, and what a reader needs to take it rightly. `in_words` renames series."""
    if row["in_default"]:
        return [f"In default {since(row)}".strip() + ", so at distress, with no probability."]
    if row["status"] != "ok":
        return []
    if row["actual_default_probability"] is None:
        return [f"Level: {level(row)}. The next weekly run adds the probability of default."]
    chance, low, high, later = (
        probability(row[f"actual_default_probability{end}"]) for end in ("", "_low", "_high", "_5y")
    )
    said = [
        f"Level: {level(row)}. A default on foreign private creditors has a probability of "
        f"{chance} within a year ({low} to {high}), and {later} within five.",
        f"The rating equivalent is {row['rating_equivalent']}.",
    ]
    if trend(row):
        said.append(
            f"This week alone would mean {row['pending_level']}, "
            "but a level changes only when a move is clear and lasts."
        )
    if has_few_creditors(row):
        said.append("It owes such creditors almost nothing, so this is no sign of health.")
    if row["assumed_inputs"]:
        said.append(f"Assumed for want of data: {in_words(row['assumed_inputs'])}.")
    return said


def steps(row: Row) -> list[Step]:
    """From the balance sheet to the verdict. A step that does not apply is left out."""
    if row["status"] != "ok" or row["sheet_probability"] is None:
        return []
    distance = row["distance_to_distress"]
    evidence = f"a typical country at a distance to distress of {distance:z.2f}"
    taken = [Step("Balance sheet", evidence, distance, None, row["sheet_probability"])]

    def take(name: str, evidence: str, step: str, after: str) -> None:
        taken.append(
            Step(name, evidence, row[step], row[after] - taken[-1].probability, row[after])
        )

    if row["verdict_basis"] != "model":
        take("Who is owed", _creditors(row), "creditors_step", "creditors_probability")
        take("Agencies and markets", _opinions(row), "opinions_step", "opinions_probability")
    if row["adjustment_notches"]:
        reason = adjustment(row)
        take("Analyst's adjustment", reason, "adjustment_step", "actual_default_probability")
    return taken


def ratio_cells(ratio: Row) -> list[str]:
    """A row of `debt_ratios`: its name, value, threshold and percentile."""
    style, unit = ("z.1%", "") if ratio["unit"] == "fraction" else (".1f", f" {ratio['unit']}")
    side = ">" if ratio["worse_when"] == "above" else "<"
    return [
        ratio["label"] + (" (assumed)" if ratio["assumed"] else ""),
        figure(ratio["value"], style) + unit,
        side + figure(ratio["threshold"], style).replace(".0", ""),
        figure(ratio["percentile"], ".0%").rstrip("%"),
    ]


def debt_sentences(last_year: Row) -> list[str]:
    """From the last row of `debt_sustainability`: `debt_risk`, and the path that it reads."""
    reasons = last_year["debt_risk_reasons"]
    said = [f"Debt risk is {reasons[0].lower()}{reasons[1:]}"]
    if last_year["debt_to_gdp_p50"] is not None:
        path = (
            "Debt is {debt_to_gdp_today:.0%} of GDP today, and {debt_to_gdp:.0%} in {year} on the "
            "baseline ({source}). By the record of past projections, expect "
            "{debt_to_gdp_p50:.0%} (90% band: {debt_to_gdp_p05:.0%} to {debt_to_gdp_p95:.0%})."
        )
        source = last_year["baseline_source"]
        if last_year["baseline"] == "rule":
            source = "by rule, for want of a projection"
        said.append(path.format(source=source, **last_year))
    return said


def _creditors(row: Row) -> str:
    if row["private_debt_to_gdp"] is None:
        return "unknown without GDP, so taken as typical"
    owed = f"{row['private_debt_to_gdp']:.1%} of GDP to foreign private creditors"
    is_assumed = "fx_debt_private" in (row["assumed_inputs"] or "").split(", ")
    return f"{owed} (assumed from foreign debt)" if is_assumed else owed


def _opinions(row: Row) -> str:
    opinions = []
    if row["agency_rating"]:
        opinions.append(f"rated {row['agency_rating']}")
    if row["market_series"]:
        name = "EMBI" if row["market_series"] == "embi" else "5-year CDS"
        opinions.append(f"{name} at {row['market_spread_bp']:,.0f} bp")
    if row["verdict_basis"] == "profile":
        return "no rating or spread is loaded"
    return ", ".join(opinions) or "a CDS of under five years"
