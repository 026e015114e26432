"""Apply the suites: flag what is suspicious, and stop a run whose results are wrong."""

import math
from pathlib import Path

import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.expectations.gate import Gate, Suite, Verdict, gate_for
from sovrisk.expectations.results import COLUMN_SUITE, RISK_SUITE
from sovrisk.expectations.suspicion import SERIES_SUITE, SHEET_SUITE
from sovrisk.model.jumps import FROZEN_DAYS, is_inverted, is_shift
from sovrisk.model.specs import NEEDED_SERIES, Spec
from sovrisk.results.tables.catalogue import allowed_range
from sovrisk.series import SERIES, SHEET_COLUMNS
from sovrisk.sql import listing, statement
from sovrisk.tasks.conversions import conversion_flags
from sovrisk.tasks.jump_flags import jump_flags
from sovrisk.tasks.screening import find_missing_zeros
from sovrisk.tasks.stage import Run, log, stage
from sovrisk.warehouse import Connection
from sovrisk.warehouse.tables import append


def check(run: Run, suite: Suite, frame: pd.DataFrame, subject: str) -> Verdict:
    """Validate a frame, and record the outcome in `meta.validations`."""
    if frame.empty:
        return Verdict(suite.name, subject, pd.DataFrame({"nothing": []}, dtype=bool))
    verdict = _gate(run).check(suite, frame, subject)
    with run.connect() as db:
        append(db, "meta.validations", verdict.summary.assign(run_id=run.run_id))
    return verdict


@stage
def flag_suspects(run: Run) -> None:
    """Judge the whole history, so that a revision which mends a value also clears its flag."""
    with run.connect() as db:
        find_missing_zeros(db, run.settings)
        series = _series_facts(db)
        sheets = db.sql(statement("queries/sheet_ratios")).df()
        if "base_money" not in run.settings.headline_spec.reads:
            sheets[["base_money_to_gdp", "lcl_to_barrier"]] = float("nan")
        flags = pd.concat(
            [
                _spells(series, check(run, SERIES_SUITE, series, "observations")),
                _spells(sheets, check(run, SHEET_SUITE, sheets, "balance_sheets")),
                jump_flags(db, run.settings.redenominations),
                conversion_flags(db),
            ]
        )
        run.store(db, "meta.flags", flags)
        run.store(db, "meta.unread_series", _unread_series(run.settings.headline_spec))
        _log_new_flags(db, run.run_id)


def _unread_series(spec: Spec) -> pd.DataFrame:
    unread = NEEDED_SERIES.union(SHEET_COLUMNS).difference(spec.reads)
    return pd.DataFrame({"series": sorted(name for name in unread if not SERIES[name].effect)})


@stage
def check_results(run: Run, data_docs: Path) -> None:
    """Write the Data Docs, then raise unless every result passed."""
    with run.connect() as db:
        problems = [*_indicator_problems(run, db), *_column_problems(run, db)]
    _gate(run).write_data_docs(data_docs)
    if problems:
        raise SovriskError(
            f"The results failed their checks, so nothing was published: {'; '.join(problems)}. "
            f"See {data_docs / 'index.html'}, and any warning about the inputs."
        )


def _series_facts(db: Connection) -> pd.DataFrame:
    usual = [(name, *series.limits.usual) for name, series in SERIES.items()]
    db.register("usual", pd.DataFrame(usual, columns=["series", "low", "high"]))
    steps = db.execute(statement("queries/suspects"), {"frozen_days": FROZEN_DAYS}).df()
    rates = steps[steps["unit"] == "lcu_per_usd"]
    seams = steps.loc[steps["previous_source"].notna(), ["unit", "previous", "value", "years"]]
    shifted = pd.Series(is_shift(*(seams[name].to_numpy() for name in seams)), seams.index)
    inverted = is_inverted(rates["previous"], rates["value"])
    return steps.assign(inverted=inverted.astype(float), shifted=shifted.astype(float))


def _indicator_problems(run: Run, db: Connection) -> list[str]:
    facts = db.sql(statement("queries/result_facts")).df()
    reasons = check(run, RISK_SUITE, facts, "risk_indicators").reasons
    problems = []
    for reason, row_ids in facts.loc[reasons.index, "row_id"].groupby(reasons):
        [(first,)] = db.execute(
            "select concat_ws(' ', country, week, spec, horizon_years || 'y') "
            "from risk_indicators where rowid = ?",
            [int(row_ids.min())],
        ).fetchall()
        problems.append(f"{reason} ({len(row_ids)} cases, the first {first})")
    return problems


def _column_problems(run: Run, db: Connection) -> list[str]:
    facts = _column_facts(db)
    reasons = check(run, COLUMN_SUITE, facts, "all result tables").reasons
    problems = []
    for reason, columns in facts.loc[reasons.index, "subject"].groupby(reasons):
        problems.append(f"{reason} ({len(columns)} cases, the first {columns.iloc[0]})")
    return problems


def _log_new_flags(db: Connection, run_id: int) -> None:
    counts = db.execute(
        "select count(*) || ' ' || flag from meta.flags where run_id = ? and flag <> 'splice' "
        "group by flag order by flag",
        [run_id],
    ).fetchall()
    if counts:
        summary = ", ".join(count for (count,) in counts)
        log.warning("Suspicious values in the history (see meta.flags): %s", summary)


def _gate(run: Run) -> Gate:
    return gate_for(run.path.parent, run.started_at)


def _spells(facts: pd.DataFrame, verdict: Verdict) -> pd.DataFrame:
    """One flag for each unbroken spell of rows that fail for the same reason."""
    rows = facts.loc[verdict.reasons.index].assign(reason=verdict.reasons)
    starts_spell = rows.index.to_series().diff() != 1
    spell = starts_spell.cumsum().rename("spell")
    spells = (
        rows.groupby([spell, "country", "series", "reason"])
        .agg(date=("date", "min"), last_date=("last_date", "max"))
        .reset_index()
    )
    parts = [row["reason"].format_map(row).split(": ", 1) for _, row in spells.iterrows()]
    wording = pd.DataFrame(parts, columns=["flag", "detail"])
    return spells.drop(columns=["spell", "reason"]).join(wording)


def _column_facts(db: Connection) -> pd.DataFrame:
    """For each numeric column of our own tables, how many values no result may have."""
    our_tables: list[str] = []
    for folder in listing("migrations"):
        our_tables += [name.rpartition("/")[2] for name in listing(folder)]
    columns = db.execute(
        "select table_name, list(column_name order by column_index) from duckdb_columns() "
        "where schema_name = 'main' and data_type = 'DOUBLE' and list_contains(?, table_name) "
        "group by all order by all",
        [our_tables],
    ).fetchall()
    rows = []
    for table, names in columns:
        extremes = ", ".join(f'[min("{name}"), max("{name}")]' for name in names)
        [found] = db.sql(f"select {extremes} from {table}").fetchall()
        for name, (least, most) in zip(names, found, strict=True):
            rows.append((f"{table}.{name}", *_count_faults(db, table, name, least, most)))
    return pd.DataFrame(rows, columns=["subject", "non_finite", "out_of_range"])


def _count_faults(
    db: Connection, table: str, column: str, least: float | None, most: float | None
) -> tuple[int, int]:
    """How many of a column's values are not finite, and how many are out of range.

    DuckDB knows the extremes without a scan, and ranks NaN highest, so they clear most columns.
    """
    low, high = allowed_range(table, column).with_rounding()
    if least is None or most is None:
        return 0, 0
    if math.isfinite(least) and math.isfinite(most) and low <= least and most <= high:
        return 0, 0
    [(non_finite, out_of_range)] = db.execute(
        f'select count(*) filter (not isfinite("{column}")), '
        f'count(*) filter ("{column}" not between ? and ?) from {table}',
        [low, high],
    ).fetchall()
    return non_finite, out_of_range
