"""A column of dates, read as the description says or as its own cells prove."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sovrisk.sources.files import date_forms as forms
from sovrisk.sources.files.conventions import check_declared, first_cell, settle
from sovrisk.sources.files.errors import FISCAL_REMEDY, OptionNeeded
from sovrisk.sources.files.grid import Ints, Mask
from sovrisk.sources.files.headings import date_kind, stated_order
from sovrisk.sources.files.months import language_of
from sovrisk.sources.files.numbers import is_missing
from sovrisk.sources.files.periods import OF_FISCAL_YEAR
from sovrisk.sources.files.table import Table

_ORDER_REMEDY = "Give --date-order dmy or --date-order mdy."
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
#: What a spreadsheet makes of the fiscal years 2000-01 to 2011-12.
_CONVERTED_YEARS = frozenset(f"{1999 + month}-{month:02}-01" for month in range(1, 13))
_NO_DATE = np.datetime64("NaT", "D")
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
#: Midnight somewhere east of Greenwich.
_UTC_EVENING = r"(?i)[T ](?:1[2-9]|2\d):(?:00|15|30|45)(?::00[.0]*)? ?(?:z|utc|gmt|\+00:?0*)$"


def read_dates(
    table: Table, text: "pd.Series[str]", groups: Ints, column: int, calendar: str | None = None
) -> pd.DataFrame:
    """Each cell's `date`, its length in `months`, and its `problem` if it cannot be read.

    `text` comes from this `column`, and is indexed by row. `groups` numbers each cell's series.
    """
    spec, heading = table.spec, table.labels[column][0]
    codes, distinct = text.factorize()
    words = _with_fiscal_years_restored(list(distinct))
    calendar = calendar or spec.calendar
    if not calendar and 2 * sum(map(forms.has_buddhist_year, words[:100])) > len(words[:100]):
        calendar = "buddhist"
    latest_year = forms.DateParser.latest_year + (69 if table.kind == "schedules" else 0)
    parser = forms.DateParser.of(spec, latest_year=latest_year, from_1904=table.body.from_1904)
    parser = replace(parser, calendar=calendar, language=language_of(forms.names_in(words)))
    meanings = pd.DataFrame(_parsed(parser, words), columns=list(forms.Meaning._fields))
    orders = [np.array(meanings[name], "datetime64[D]")[codes] for name in ("dmy", "mdy", "ymd")]
    orders.append(meanings["needs_order"].to_numpy(bool)[codes])
    days = _in_order(table, text, groups, spec.date_order or stated_order(heading), orders)
    if calendar:
        table.guesses["calendar"] = calendar
    elif _has_other_era(text, days):
        return read_dates(table, text, groups, column, "buddhist")
    if not spec.timezone and text.iloc[:1].str.contains(":").any():
        _check_zone(text, days)
    months = meanings["months"].to_numpy(np.int8)[codes]
    found = pd.DataFrame({"date": days.astype("datetime64[us]"), "months": months})
    if column not in table.having("available"):
        found["end_year"] = np.array([parser.fiscal_year(word) or 0 for word in words], int)[codes]
        found = _as_periods(table, _with_fiscal_years(table, text, groups, found, heading))
    unread = found.index[found["date"].isna()]
    is_valid = ~np.isnat(orders[0][unread]) | ~np.isnat(orders[1][unread])
    hint = pd.Series(np.where(is_valid, " (see --date-order)", ""), unread, "str")
    hint = hint.mask(found["months"][unread] == 12, " (see --fiscal-year-end)")
    shown = text.iloc[unread].str[:40].set_axis(unread)
    return found.assign(problem="the date '" + shown + "' cannot be read" + hint)


def with_availability(table: Table, records: pd.DataFrame, groups: Ints) -> pd.DataFrame:
    """The records with their day of publication, if their `line` gives one."""
    if not table.having("available"):
        return records.assign(available=np.datetime64("NaT", "us"))
    text = table.cells("available", records["line"].to_numpy()).set_axis(records["row"])
    days = read_dates(table, text, groups, table.used["available"][0])["date"].to_numpy()
    unread = text.set_axis(records.index)[np.isnat(days) & ~is_missing(text)]
    problem = records["problem"].fillna("available '" + unread + "' is not a date")
    return records.assign(available=days, problem=problem)


def dated_columns(table: Table) -> list[int]:
    """The columns that mostly hold dates, in a table whose headings do not say."""
    return table.holding(lambda cell: forms.is_date(cell, forms.DateParser.of(table.spec)))


def out_of_sequence(dates: "pd.Series[pd.Timestamp]", groups: Ints) -> Mask:
    """Which dates of a sorted series lie far outside their neighbours', as a mistyped year does."""
    day = (dates - dates.min()).dt.days.dropna()
    key = pd.Series(groups, dates.index)[day.index]
    runs = day.groupby(key)
    before, after = runs.shift(1), runs.shift(-1)
    direction = np.sign(runs.diff().groupby(key).transform("median"))
    gap = (after - before) * direction
    far = (gap > 1) & ((day - before).abs() > 4 * gap) & ((day - after).abs() > 4 * gap)
    steps_back = day[~far].groupby(key).diff() * direction < 0
    is_sorted = steps_back.groupby(key).transform("mean") < 0.02
    slips = far & is_sorted & (runs.transform("size") >= 5)
    return np.asarray(slips.reindex(dates.index, fill_value=False), dtype=bool)


def _with_fiscal_years_restored(words: list[str]) -> list[str]:
    """No real series steps from 1 June 2005 to 1 July 2006, and has no other days."""
    converted = _CONVERTED_YEARS.intersection(words)
    if len(converted) < 2 or any(_ISO_DAY.match(word) for word in set(words) - converted):
        return words
    return [word.removesuffix("-01") if word in converted else word for word in words]


def _parsed(parser: forms.DateParser, words: list[str]) -> list[forms.Meaning]:
    """200110 is not October 2001 if it stands among days such as 200113."""
    meanings = [parser.parse(word) for word in words]
    packed = {i for i, word in enumerate(words) if len(word) == 6 and word.isdigit()}
    if sum(meanings[i].dmy is None for i in packed) <= 0.1 * len(packed):
        return meanings
    return [forms.Meaning() if i in packed else meaning for i, meaning in enumerate(meanings)]


def _has_other_era(text: "pd.Series[str]", days: np.ndarray) -> bool:
    """Whether the year 66 is 2566 of the Buddhist era, and not 1966. Only Thai settles that."""
    is_early = days < np.datetime64("1975")
    if 2 * is_early.sum() <= (~np.isnat(days)).sum() or text[is_early].str.contains(r"\d{4}").any():
        return False
    if not text.str.contains("[\u0e00-\u0e7f]").any():
        cause = f"{first_cell(text, is_early)} would be in {str(days[is_early][0])[:4]}."
        raise OptionNeeded(cause, "Give --calendar buddhist or gregorian, or else --date-order.")
    return True


def _check_zone(text: "pd.Series[str]", days: np.ndarray) -> None:
    """A Sunday evening in UTC is probably Monday where the market is."""
    is_suspect = text.str.contains(_UTC_EVENING).to_numpy() & ~np.is_busday(days)
    if is_suspect.any() and text.nunique() == len(np.unique(days)):
        cause = f"{first_cell(text, is_suspect)} is on a weekend in UTC, and may be the next day."
        raise OptionNeeded(cause, "Give the market's --timezone, such as Asia/Manila, or UTC.")


def _with_fiscal_years(
    table: Table, text: "pd.Series[str]", groups: Ints, found: pd.DataFrame, heading: str
) -> pd.DataFrame:
    """Years at their end. 2005-06 is June 2005 where it stands among months written like it."""
    last_month, period = table.spec.fiscal_year_end, table.spec.period
    days, months, end_year = (found[name].to_numpy(copy=True) for name in found)
    if not last_month and date_kind(heading) == "fiscal_year":
        raise OptionNeeded(f"{heading!r} holds fiscal years.", FISCAL_REMEDY)
    if not last_month and ("month" in (period, date_kind(heading)) or not end_year.any()):
        return found[["date", "months"]]
    count = np.bincount(groups, end_year > 0)
    is_month = (end_year == 0) & (months == 1) & text.str.fullmatch(r"[\d\W]+").to_numpy()
    # One such cell in a series is enough only among years.
    is_enough = (
        (count > 1) | (np.bincount(groups, months == 12) > 0) | bool(last_month or end_year.all())
    )
    is_yearly = (count > np.bincount(groups, is_month))[groups] | (months == 0)
    is_fiscal = (end_year > 0) & is_enough[groups] & is_yearly
    if last_month:
        is_fiscal |= months == 12
        years = np.where(months == 12, found["date"].dt.year, end_year)[is_fiscal]
        days[is_fiscal] = [forms.month_end(int(year), last_month) for year in years]
        has_years = is_fiscal.any() or period == "year" or text.str.contains(OF_FISCAL_YEAR).any()
        if has_years or found["date"].dt.month.eq(last_month).all():
            table.guesses["fiscal_year_end"] = last_month
    elif is_fiscal.any() and not (~np.isnat(days) & ~np.isin(groups, groups[is_fiscal])).any():
        raise OptionNeeded(f"{first_cell(text, is_fiscal)} is a fiscal year.", FISCAL_REMEDY)
    else:
        days[is_fiscal] = _NO_DATE
    return pd.DataFrame({"date": days, "months": np.where(is_fiscal, 12, months)})


def _as_periods(table: Table, found: pd.DataFrame) -> pd.DataFrame:
    """Each date at the end of the declared period. A fiscal year is there already."""
    if not table.spec.period:
        return found
    length = _MONTHS_IN[table.spec.period]
    last_month = (table.spec.fiscal_year_end or 12) if length == 12 else 12
    to_go = (last_month - found["date"].dt.month.fillna(0).to_numpy(int)) % length
    following = found["date"].to_numpy().astype("datetime64[M]") + to_go + 1
    ends = following.astype("datetime64[us]") - np.timedelta64(1, "D")
    days = found["date"].where(found["months"] >= length, ends)
    return pd.DataFrame({"date": days, "months": found["months"].clip(lower=length)})


def _in_order(
    table: Table, text: "pd.Series[str]", groups: Ints, order: str | None, orders: list[np.ndarray]
) -> np.ndarray:
    """The days in the declared order or, without one, in that which the cells prove."""
    dmy, mdy, ymd, needs_order = orders
    day_first, month_first = ~np.isnat(dmy) & np.isnat(mdy), ~np.isnat(mdy) & np.isnat(dmy)
    either = ~np.isnat(dmy) & ~np.isnat(mdy) & (dmy != mdy)
    if order in ("dmy", "mdy"):
        own, other = (day_first, month_first) if order == "dmy" else (month_first, day_first)
        check_declared(text, own, other, f"--date-order {order}")
    if order or not needs_order.any():
        return {"mdy": mdy, "ymd": ymd}.get(order or "", dmy)
    if either.any() and not (day_first | month_first).any():
        if (
            ~np.isnat(dmy) & ~np.isin(groups, groups[needs_order])
        ).any():  # Other series can go on.
            return np.where(either, _NO_DATE, dmy)
        cause = f"{first_cell(text, either)} may have the day or the month first."
        raise OptionNeeded(cause, _ORDER_REMEDY)
    one, another = first_cell(text, day_first), first_cell(text, month_first)
    conflict = OptionNeeded(f"{one} has the day first, but {another} the month.", _ORDER_REMEDY)
    is_dmy, dissenting = settle(day_first, month_first, groups, conflict)
    days = np.where(dissenting & either, _NO_DATE, dmy if is_dmy else mdy)

    first, year_last, year_first = (
        first_cell(text, needs_order),
        days[needs_order],
        ymd[needs_order],
    )
    is_closer = np.isnat(year_last).any() or np.ptp(year_first) < np.ptp(year_last)
    if is_closer and (year_first >= np.datetime64("1970")).all():
        raise OptionNeeded(
            f"{first} may have the year first.", "Give --date-order ymd, dmy or mdy."
        )
    # A spreadsheet in another locale converts the dates that it can, wrongly, and leaves the rest.
    converted = pd.DatetimeIndex(days[~needs_order]).dropna()
    if not either.any() and converted.month.nunique() > 2 and converted.day.max() <= 12:
        cause = f"{first} is text, so a spreadsheet has probably swapped the others' day and month."
        raise OptionNeeded(
            cause, "Load the original download or, if they are right, give --date-order."
        )
    if (day_first | month_first).any() and not dissenting.any():
        table.guesses["date_order"] = "dmy" if is_dmy else "mdy"
    return days
