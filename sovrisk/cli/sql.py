"""`sovrisk sql`."""

import csv
import json
import math
import sys
from decimal import Decimal
from typing import Literal

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.cli.output import print_table
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED

_TABLE_ROWS = 1000


def sql(
    query: str, /, *, format: Literal["table", "csv", "json"] = "table", common: Common = DEFAULTS
) -> None:
    """Run a read-only query on the warehouse.

    Parameters
    ----------
    query
        DuckDB SQL, such as "from latest_risk".
    format
        A table rounds numbers and stops at 1,000 rows. CSV and JSON give everything.
    """
    import duckdb

    from sovrisk.warehouse import is_simulated, read

    with read(common.warehouse) as db:
        if is_simulated(db):
            print(SIMULATED, file=sys.stderr)
        # A read-only connection could still write other files, with `copy` or `attach`.
        reading = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)
        try:
            kinds = [statement.type for statement in db.extract_statements(query)]
            if kinds == [duckdb.StatementType.MULTI]:  # It has a pivot. A subquery can only read.
                query = f"from ({query.rstrip().removesuffix(';')}\n)"
            elif len(kinds) != 1 or kinds[0] not in reading:
                raise SovriskError(
                    "`sovrisk sql` takes one read-only query. To make tables of your own, open "
                    "the warehouse with a DuckDB client."
                )
            result = db.execute(query)
            header = [column[0] for column in result.description]
            rows = result.fetchmany(_TABLE_ROWS + 1) if format == "table" else result.fetchall()
        except duckdb.Error as error:
            raise SovriskError(f'{error}\n`sovrisk sql "show tables"` lists the tables.') from None

    if format == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows([header, *rows])
    elif format == "json":
        if len(set(header)) < len(header):
            raise SovriskError("Two columns have the same name. Rename one with `as`.")
        records = [dict(zip(header, map(_json_value, row), strict=True)) for row in rows]
        print(json.dumps(records, default=str))
    else:
        print_table(header, [[_rounded(cell) for cell in row] for row in rows[:_TABLE_ROWS]])
        if len(rows) > _TABLE_ROWS:
            print(f"Only {_TABLE_ROWS:,} rows are shown; --format csv gives all.", file=sys.stderr)


def _rounded(cell: object) -> object:
    return f"{cell:.6g}" if isinstance(cell, float) else cell


def _json_value(cell: object) -> object:
    if isinstance(cell, float | Decimal):
        return float(cell) if math.isfinite(cell) else None
    return cell
