"""Exchange rates that are not what they seem: against the euro, or quoted both ways."""

import re
from collections.abc import Iterable

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.sources.countries import currency_code, plain

_EURO = re.compile(r"\b(euros?|eur([a-z]{3})?(?<!europe)|[a-z]{3}eur|eurofxref)\b")
_DOLLAR = "(usd|(u ?s )?dol+ar)"
_DIRECTIONS = {
    "lcu_per_usd": re.compile(rf"\b(per|por) {_DOLLAR}\b|^dex(?!us)..us$"),
    "usd_per_lcu": re.compile(r"\b(usd|u ?s dollars?) per\b|^dexus..$"),
}


def is_dollar(label: str) -> bool:
    """Whether a row or a column with this label quotes the dollar itself."""
    return currency_code(label) == "USD" or plain(label) in ("us dollar", "u s dollar")


def per_dollar(
    cells: pd.DataFrame, dollars: pd.DataFrame, names: Iterable[str], notes: list[str]
) -> pd.DataFrame:
    """Convert the rates of a table that also quotes the dollar. `names` are all that it quotes."""
    dollar = dollars[dollars["problem"].isna()].drop_duplicates(["date", "value"])
    if len(dollar) and dollar["value"].eq(1).all():
        return cells
    if (
        any(plain(name) in ("eur", "euro") for name in names)
        or not dollar["value"].between(0.8, 1.7).all()  # The euro's range is 0.83 to 1.60.
        or dollar["date"].duplicated().any()
    ):
        raise SovriskError(
            "it quotes the dollar beside other currencies, so its rates are not against the "
            "dollar, and they are not per euro either. If USD is one country's own rate, give "
            "--column USD --country CODE."
        )
    notes.append("the rates are per euro: each is divided by that day's USD to give lcu_per_usd")
    divisor = dollar.set_index("date")["value"].reindex(cells["date"]).set_axis(cells.index)
    lacking = pd.Series("there is no USD rate that day to convert it with", cells.index, "str")
    return cells.assign(
        value=cells["value"] / divisor.fillna(1.0),
        unit="lcu_per_usd",
        problem=cells["problem"].fillna(lacking.where(divisor.isna())),
    )


def check_base(labels: Iterable[str]) -> None:
    """Refuse rates whose headings, title or file name set them against the euro."""
    for label in labels:
        if _EURO.search(plain(label)) and not re.search(r"usd|dol+ar|\bus\b", plain(label)):
            raise SovriskError(
                f"{label!r} says that the rates are against the euro, and there is no USD column "
                "to convert them with. Download rates against the dollar, or keep the USD column."
            )


def check_direction(cells: pd.DataFrame) -> None:
    """Refuse a unit that a heading contradicts, or one unit for both USDBRL and GBPUSD."""
    for label, unit in cells[["label", "unit"]].dropna().drop_duplicates().itertuples(index=False):
        for stated, pattern in _DIRECTIONS.items():
            if unit in _DIRECTIONS and stated != unit and pattern.search(plain(label)):
                raise SovriskError(f"{label!r} is not in {unit}. Give --unit {stated}.")
    places = cells["place"].dropna().unique()
    pairs = [place for place in places if "usd" in plain(place) and currency_code(place)]
    ways = {plain(pair).startswith("usd") != (" per " in plain(pair)): pair for pair in pairs}
    if len(ways) > 1:
        raise SovriskError(
            f"{ways[True]!r} and {ways[False]!r} are quoted opposite ways. Load one --country at a "
            "time, each with its own --unit."
        )
