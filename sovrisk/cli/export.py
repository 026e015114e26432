"""`sovrisk export`."""

import sys
from datetime import date
from pathlib import Path
from typing import Literal

from sovrisk.cli.common import DEFAULTS, AsOf, Common, country_codes
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED

_SUFFIXES = (".xlsx", ".parquet", ".csv")


def export(
    *tables: str,
    format: Literal["xlsx", "parquet", "csv"] | None = None,
    output: Path | None = None,
    country: tuple[str, ...] = (),
    since: date | None = None,
    as_of: AsOf = None,
    common: Common = DEFAULTS,
) -> None:
    """Write tables to an Excel workbook, or to Parquet or CSV files, and print their paths.

    Parameters
    ----------
    tables
        Tables or views, your own included. By default, the main results.
    format
        By default, what the name of --output ends in, or else xlsx.
    output
        A file, or a folder. By default WAREHOUSE-export.xlsx, or the folder WAREHOUSE-export.
    country
        Keep only this country's rows, by name or code. Repeat it, or use commas, for several.
    since
        Keep only weeks and dates from this day on.
    as_of
        Keep only weeks and dates up to this day. latest_risk is then that week's ranking.
    """
    import duckdb

    from sovrisk.report.export import (
        DEFAULT_TABLES,
        citations,
        file_name,
        select_tables,
        write_citations,
        write_table,
    )
    from sovrisk.report.workbook import write_workbook
    from sovrisk.warehouse import is_simulated
    from sovrisk.warehouse.ranking import ranking_source

    if since and as_of and since > as_of:
        raise SovriskError(f"--since {since} is after --as-of {as_of}. Swap or change them.")
    stem = f"{common.warehouse.stem}-export"
    suffix, file = _destination(format, output, len(tables or DEFAULT_TABLES))
    countries = country_codes(country)

    with common.read_warehouse() as db:
        simulated = is_simulated(db)
        if simulated:
            print(SIMULATED, file=sys.stderr)
        try:
            ranking = ranking_source(db, as_of) if as_of else "latest_risk"
            selected = select_tables(db, tables, countries, since, as_of, ranking)
            cited = citations(db)
            if suffix == ".xlsx":
                run, known_by = db.sql(
                    "select max(run_id), arg_max(as_of, run_id) from meta.runs"
                ).fetchall()[0]
                facts = {
                    "Warehouse": common.warehouse.name,
                    "Last run": run,
                    "Data known by": known_by or "no weekly run yet",
                    "Countries": ", ".join(countries) or "all",
                    "Since": since or "the start",
                }
                if as_of:
                    facts["Until"] = as_of
                paths = [file or (output or Path()) / f"{stem}.xlsx"]
                write_workbook(selected, paths[0], facts | cited, simulated=simulated)
            else:
                paths = [file or (output or Path(stem)) / file_name(t, suffix) for t in selected]
                if len(set(paths)) < len(paths):
                    raise SovriskError("Two tables would share a file. Export them one at a time.")
                for table, path in zip(selected, paths, strict=True):
                    write_table(table, path, simulated=simulated)
                if cited:
                    note = (
                        file.with_suffix(".sources.txt")
                        if file
                        else paths[0].parent / "SOURCES.txt"
                    )
                    write_citations(cited, note)
                    print(f"Pass on the publishers' citations in {note}", file=sys.stderr)
        except duckdb.Error as error:  # Such as an analyst's view of a table since dropped.
            raise SovriskError(f"Could not export. DuckDB says: {error}") from None
    print(*paths, sep="\n")


def _destination(format: str | None, output: Path | None, tables: int) -> tuple[str, Path | None]:
    """The format's suffix, and the one file to write if `output` is not a folder."""
    named = output.suffix.lower() if output and not output.is_dir() else ""
    if not named:
        return f".{format or 'xlsx'}", None
    if named not in _SUFFIXES:
        raise SovriskError(
            f"--output {output} names no known format. End it in {', '.join(_SUFFIXES)}, "
            "or name a folder."
        )
    if format and named != f".{format}":
        raise SovriskError(f"--format {format} contradicts --output {output}. Leave --format out.")
    if named != ".xlsx" and tables > 1:
        raise SovriskError(
            f"{output} can hold one table. Name one, as in `sovrisk export latest_risk`, or give "
            f"a folder with --format {named[1:]}."
        )
    return named, output
