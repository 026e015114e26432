"""Real downloads, against values read from the publishers' files by other means."""

import csv
import shlex

import pandas as pd
import pytest
from pytest import approx

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import read_file

FX = "fx_rate lcu_per_usd"


@pytest.mark.parametrize(
    ("name", "what", "options", "where", "value", "quarantined"),
    [
        ("Serie_Historica_Spread_del_EMBI.xlsx", "embi percent", {}, "BRA 2008-10-23", 6.88078, 5),
        ("terminal_cds_export.xlsx", "cds_5y bp", {}, "BRA 2002-10-15", 3951.5, 0),
        ("USD_EGP Historical Data.csv", FX, {}, "EGY 2023-04-13", 30.85, 0),
        ("colombia_trm.csv", FX, {}, "COL 2026-03-17", 3691.90, 0),
        (
            "colombia_debt.csv",
            "lc_debt lcu_mn",
            {"country": "COL", "column": "Deuda_Interna"},
            "COL 2001-06-30",
            35_573_151,
            0,
        ),
        ("fred_brl_usd.csv", FX, {}, "BRA 2002-10-10", 3.945, 0),
        ("daily-treasury-rates.csv", "risk_free_1y percent", {}, "USA 2026-01-02", 3.47, 0),
        ("eurofxref-hist.zip", FX, {}, "HUN 1999-01-04", 251.48 / 1.1789, 0),
        ("DT.INT.DPPG.CD_WDI.csv", "fx_interest usd", {}, "BRA 2002-12-31", 6844e6, 0),
        ("WEOApr2025all.xlsx", "gdp lcu_bn", {}, "BRA 2023-12-31", 10_943, 0),
        ("International_Liquidity.xlsx", "reserves usd_mn", {}, "BRA 2019-12-31", 353_588, 0),
    ],
)
def test_download(reference_data, name, what, options, where, value, quarantined):
    (series, unit), (country, day) = what.split(), where.split()
    path = reference_data / "as-downloaded" / name
    rows = read_file(FileSpec(path=path, series=series, unit=unit, **options)).observations
    assert rows.row[rows.problem.notna()].nunique() == quarantined
    rows = rows[rows.problem.isna() & rows.available.isna()]
    assert set(rows.unit) == {unit}
    assert not rows.duplicated(["country", "date"]).any()
    assert list(rows.value[(rows.country == country) & (rows.date == day)]) == [approx(value, 5e-5)]


def _case_spec(folder, case):
    words = shlex.split(case["options"])
    keys = [flag.removeprefix("--").replace("-", "_") for flag in words[::2]]
    options = dict(zip(keys, words[1::2], strict=True))
    where = dict([options.pop("where").split("=")]) if "where" in options else {}
    return FileSpec(path=folder / case["file"], where=where, **options)


def _outcome(folder, case):
    """Whether the case is read, declined with a message, or misread."""
    try:
        reading = read_file(_case_spec(folder, case))
    except SovriskError:
        return "decline"
    rows = reading.records[reading.records.problem.isna()]
    rows = rows.rename(columns={"notch": "value", "default_start": "date", "default_end": "value"})
    values = list(rows.value[rows.country.eq(case["country"]) & rows.date.eq(case["date"])])
    if not values and reading.notes:
        return "decline"
    if case["series"] == "rating":  # The case names no agency, and means the first.
        values = values[:1]
    is_spell = case["series"] == "default_spell"
    expected = pd.Timestamp(case["value"]) if is_spell else approx(float(case["value"]))
    is_right = values == [expected] and len(rows) == int(case["rows"])
    return "read" if is_right else f"misread: {values} among {len(rows)} values"


@pytest.mark.parametrize("name", ["reader-cases", "bulletin-cases"])
def test_files_in_the_shapes_of_real_downloads(reference_data, name):
    folder = reference_data / name
    cases = list(csv.DictReader((folder / "cases.csv").read_text(encoding="utf-8").splitlines()))
    outcomes = [(case, _outcome(folder, case)) for case in cases]
    wrong = {case["file"]: got for case, got in outcomes if got not in case["expect"].split(" or ")}
    assert cases and not wrong
