"""Run a user's own SQL, which may only read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import duckdb

from sovrisk.errors import SovriskError
from sovrisk.interrupts import interruptible
from sovrisk.warehouse.access import Connection

# A read-only connection could still write other files, with `copy` or `attach`.
_READING = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)


@contextmanager
def user_query(
    db: Connection, query: str, parameters: Sequence[object] = ()
) -> Iterator[Connection]:
    """Yield the result to fetch from. DuckDB may find an error only then, so use a `with` block."""
    try:
        kinds = [statement.type for statement in db.extract_statements(query)]
        if kinds == [duckdb.StatementType.MULTI]:  # It has a pivot. A subquery can only read.
            query = f"from ({query.rstrip().removesuffix(';')}\n)"
        elif len(kinds) != 1 or kinds[0] not in _READING:
            raise SovriskError(
                "Give one read-only query. To make tables of your own, open the "
                "warehouse with a DuckDB client."
            )
        with interruptible():
            yield db.execute(query, parameters)
    except duckdb.Error as error:
        raise SovriskError(f'{error}\n`sovrisk sql "show tables"` lists the tables.') from None
