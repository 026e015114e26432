"""Migrations, views and macros. The comments in their files become the warehouse's own."""

import re
from collections.abc import Sequence

from duckdb import DependencyException
from duckdb import DuckDBPyConnection as Connection

from sovrisk.errors import SovriskError
from sovrisk.sql import listing, statement
from sovrisk.warehouse.own_objects import free_names, indexes_lifted

SCHEMA_VERSION = len(listing("migrations"))

#: The views that came with each version. Before it, one of that name is an analyst's own.
_NEW_VIEWS = {
    2: ("default_spells", "ratings", "weekly_flags"),
    3: ("projections", "schedule_history", "weekly_ratings", "debt_ratios"),
}

_ALTERED = re.compile(r"^alter table ([\w.]+) alter column", re.MULTILINE)
_CREATED = re.compile(r"^create (?:or replace )?(table|view|macro) ([\w.]+)", re.MULTILINE)
_COLUMN = re.compile(r'^ +(?:as )?(?:\w+\.)?"?(\w+).*? -- (.+)$', re.MULTILINE)
_ADDED = re.compile(r"^alter table ([\w.]+) add column (\w+).*; -- (.+)$", re.MULTILINE)


def schema_version(db: Connection) -> int:
    """The last migration applied; 0 if there is none."""
    tables = db.sql("select schema_name, table_name from duckdb_tables()").fetchall()
    if ("meta", "schema_versions") not in tables:
        return 0
    return int(
        db.sql("select coalesce(max(version), 0) from meta.schema_versions").fetchall()[0][0]
    )


def migrate(db: Connection) -> None:
    """Apply the numbered migrations that are still due, then make views and macros afresh."""
    db.execute("begin; create schema if not exists meta")
    for version, folder in enumerate(listing("migrations"), start=1):
        if version > schema_version(db):
            _apply(db, version, listing(folder))
    made: set[str] = set()
    for name in listing("macros") + listing("views"):
        _create_after_its_parts(db, name, made)
    db.execute("commit")


def _apply(db: Connection, version: int, files: Sequence[str]) -> None:
    text = "\n".join(statement(file) for file in files)
    new_names = [name for _, name in _CREATED.findall(text)]
    try:
        free_names(db, [*new_names, *_NEW_VIEWS.get(version, ())])
        with indexes_lifted(db, _ALTERED.findall(text)):
            for file in files:
                _create(db, file)
    except DependencyException as error:
        raise SovriskError(
            "The warehouse could not be migrated, and is unchanged. An index or a foreign key of "
            f"your own is in the way: drop it, and try again. DuckDB says: {error}"
        ) from None
    db.execute("insert into meta.schema_versions values (?)", [version])


def _create_after_its_parts(db: Connection, name: str, made: set[str]) -> None:
    if name in made:
        return
    made.add(name)
    words = set(re.findall(r"\w+", re.sub("--.*", "", statement(name))))
    for other in listing(name.partition("/")[0]):
        if other.partition("/")[2] in words:
            _create_after_its_parts(db, other, made)
    _create(db, name)


def _create(db: Connection, file: str) -> None:
    text = statement(file)
    db.execute(text)
    for target, comment in _comments(db, text).items():
        quoted = comment.replace("'", "''")
        db.execute(f"comment on {target} is '{quoted}'")


def _comments(db: Connection, text: str) -> dict[str, str]:
    """What a file says of the table, view or macro that it makes, or of the columns it adds."""
    created = _CREATED.search(text)
    if created is None:
        return {f"column {table}.{name}": comment for table, name, comment in _ADDED.findall(text)}
    kind, name = created.groups()
    head = " ".join(line.removeprefix("-- ") for line in text[: created.start()].splitlines())
    comments = {f"{kind} {name}": head}
    if kind == "macro":
        return comments
    known = _inherited(db, text) if kind == "view" else {}
    known.update(_COLUMN.findall(text))
    for column in db.table(name).columns:
        if column in known:
            comments[f'column {name}."{column}"'] = known[column]
    return comments


def _inherited(db: Connection, view: str) -> dict[str, str]:
    """A view's column means what it does in the first table that the view reads it from."""
    tables = re.findall(r"(?:from|join) (?:meta\.)?(\w+)", view)
    described = db.sql(
        "select table_name, column_name, comment from duckdb_columns() where comment <> ''"
    ).fetchall()
    inherited: dict[str, str] = {}
    for wanted in tables:
        for table, column, comment in described:
            if table == wanted:
                inherited.setdefault(column, comment)
    return inherited
