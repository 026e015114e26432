"""`sovrisk ingest`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from sovrisk.cli.common import DEFAULTS, Common, Format
from sovrisk.cli.running import running_flow
from sovrisk.errors import SovriskError

Marks = Annotated[tuple[str, ...], Parameter(allow_leading_hyphen=True)]


def ingest(
    file: Path,
    *,
    series: str | None = None,
    unit: str | None = None,
    country: str | None = None,
    dry_run: bool = False,
    describe: bool = False,
    format: Format = "csv",
    kind: Literal["observations", "schedules", "defaults", "ratings"] | None = None,
    sheet: str | None = None,
    heading_rows: str | None = None,
    dates_across: bool = False,
    column: tuple[str, ...] = (),
    date_column: str | None = None,
    country_column: str | None = None,
    role: tuple[str, ...] = (),
    unused: tuple[str, ...] = (),
    where: tuple[str, ...] = (),
    date_format: str | None = None,
    calendar: Literal["gregorian", "buddhist"] | None = None,
    timezone: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    period: Literal["month", "quarter", "year"] | None = None,
    fiscal_year_end: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    missing: Marks = (),
    footnotes: Marks = (),
    base_currency: str | None = None,
    aliases: tuple[str, ...] = (),
    duplicates: Literal["first", "last", "quarantine"] | None = None,
    allow_partial: bool = False,
    separator: Literal[",", ";", "|", "tab"] | None = None,
    encoding: str | None = None,
    common: Common = DEFAULTS,
) -> None:
    """Load observations, a debt schedule, default spells or ratings, and compute nothing.

    Parameters
    ----------
    file
        CSV, TSV, xlsx, xls, HTML, JSON, Stata, Parquet or a zipped CSV; or a folder of them.
    series
        What the file holds, such as fx_rate or cds_5y; or which of its series to take.
    unit
        The unit of its values, such as lcu_per_usd, usd_mn, percent or bp.
    country
        Whose values they are, by name or code; or which of its countries to take.
    dry_run
        Print what would be loaded, in the file's own units, and store nothing.
    describe
        Print how the file is read, as a block for the settings, and store nothing.
    kind
        The kind of table.
    sheet
        The sheet's name or number, or the name of a file in a zip.
    heading_rows
        The row of headings, or a range such as 3-4. 0 if there are none.
    dates_across
        The dates are the columns' headings.
    column
        The heading or letter of the column of values, ratings or amounts in default. Repeatable.
    date_column
        The heading or letter of the column of dates.
    country_column
        The heading or letter of the column of countries.
    role
        ROLE=COLUMN says what another column holds, as in agency=Source. Repeatable.
    unused
        A column that is not to be read, and does not tell rows apart. Repeatable.
    where
        COLUMN=VALUE keeps only the rows that have this value. Repeatable, also for one column.
    date_format
        How dates are written, such as %d.%m.%Y.
    calendar
        The calendar of the years.
    timezone
        Where time stamps are to be dated, such as Asia/Manila or +08:00.
    date_order
        How to read 01/02/03.
    period
        Move each date to the last day of its month, quarter or year.
    fiscal_year_end
        The month in which a year such as 2005/06 ends, by number or name.
    decimal
        The decimal mark.
    missing
        A mark for a missing value, such as -999. Repeatable.
    footnotes
        A footnote's mark to take off values and dates. Repeatable.
    base_currency
        The currency that exchange rates are against, such as EUR.
    aliases
        NAME=COUNTRY says whom a name or code stands for. Repeatable.
    duplicates
        What to do with two different values for one day.
    allow_partial
        Load a series even if its newest values cannot be used.
    separator
        The character between cells.
    encoding
        The text encoding, such as cp850.
    """
    options = dict(locals())
    from sovrisk.settings.files import FileSpec
    from sovrisk.settings.section import validate
    from sovrisk.sources.files import describe_file, find_files, read_file

    common.check_config()
    options |= {
        "path": file,
        "column": _one_or_all(column),
        "unused": unused or None,
        "where": _pairs(where, "--where", "COLUMN=VALUE, such as Tenor=5Y"),
        "role": _pairs(role, "--role", "ROLE=COLUMN, such as agency=Source"),
        "aliases": _pairs(aliases, "--aliases", "NAME=COUNTRY, such as UVK=XKX"),
    }
    spec = validate(FileSpec, {key: options[key] for key in FileSpec.model_fields}, "")
    specs = [spec.model_copy(update={"path": path}) for path in find_files([file])]
    if describe:
        from sovrisk.cli.dry_run import print_descriptions

        print_descriptions(list(map(describe_file, specs)), common.config)
        return
    # A file that cannot be read is reported before Prefect starts.
    readings = {one.path: read_file(one) for one in specs}
    if dry_run:
        from sovrisk.cli.dry_run import print_readings

        print_readings(readings, format)
        return
    settings = common.settings()
    with running_flow():
        from sovrisk.flows.load import load_files

        load_files(common.warehouse, settings, [spec])


def _pairs(texts: tuple[str, ...], flag: str, form: str) -> dict[str, object]:
    found: dict[str, list[str]] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            raise SovriskError(f"{flag} {text}: expected {form}.")
        found.setdefault(key, []).append(value)
    return {key: _one_or_all(tuple(values)) for key, values in found.items()}


def _one_or_all(texts: tuple[str, ...]) -> object:
    return texts[0] if len(texts) == 1 else texts or None
