"""The ranking as `status`, `run` and `demo` print it."""

import csv
import json
import re
from datetime import date
from itertools import product
from string import ascii_uppercase

import pytest
from rich.cells import cell_len

from sovrisk.cli.status_output import print_ranking, print_service_gaps, print_uncomputed
from sovrisk.warehouse import read, records

CODES = ["X" + "".join(pair) for pair in product(ascii_uppercase, repeat=2)][:110]
IN_DEFAULT = {
    "in_default": True,
    "alert_level": "distress",
    "actual_default_probability": None,
    "rating_equivalent": None,
    "fair_spread_bp": None,
    "default_since": date(2020, 3, 9),
    "default_source": "S&P",
}


def row(country="XAA", **changes):
    return {
        "rank": 1,
        "country": country,
        "label": country,
        "week": date(2020, 6, 26),
        "status": "ok",
        "status_detail": None,
        "verdict_basis": "combined",
        "alert_level": "watch",
        "pending_level": None,
        "actual_default_probability": 0.031,
        "rating_equivalent": "B",
        "distance_to_distress": -0.25,
        "distance_change_1w": -0.01,
        "agency_rating": "CCC+",
        "agency_rating_age_days": 800,
        "market_series": "embi",
        "market_spread_bp": 1450.0,
        "fair_spread_bp": 990.0,
        "in_default": False,
        "few_private_creditors": False,
        "adjustment_notches": None,
        "assumed_inputs": None,
        "data_flags": None,
    } | changes


def cells(text, country):
    line = next(line for line in text.splitlines() if re.match(rf" *[-\d]+ {country}", line))
    return re.split(r"  +", line.strip())[1:]


@pytest.fixture
def printed(capsys):
    def print_rows(*rows):
        print_ranking(rows, "")
        return capsys.readouterr().out

    return print_rows


def test_a_row_has_one_probability_one_rating_and_two_spreads(printed):
    expected = ["watch", "3.1%", "B", "-0.25", "-0.01", "CCC+ 2y", "1,450", "990"]
    assert cells(printed(row()), "XAA") == expected


def test_the_demos_row_is_its_stored_verdict_and_the_rest_needs_a_flag(cli, demo_warehouse):
    with read(demo_warehouse) as db:
        (stored,) = records(
            db,
            "select probability, probability_5y, rating, fair_spread_bp from verdicts "
            "join fair_spreads using (country, week) "
            "where country = 'XBR' and series = 'cds_5y' order by week desc limit 1",
        )
    short, full = (cli("status", *f, "--warehouse", demo_warehouse).out for f in ([], ["--full"]))
    assert float(cells(short, "XBR")[1][:-1]) == pytest.approx(
        100 * stored["probability"], abs=0.05
    )
    assert cells(short, "XBR")[2] == stored["rating"]
    assert cells(short, "XBR")[-1] == f"{stored['fair_spread_bp']:,.0f}"
    assert "risk-neutral" not in short and "risk-neutral" in full
    assert cells(full, "XBR")[:8] == cells(short, "XBR")
    assert f"{stored['probability_5y']:.1%}" in cells(full, "XBR")[8:]


def test_csv_and_json_keep_every_column(cli, demo_warehouse):
    with read(demo_warehouse) as db:
        columns = [*db.table("latest_risk").columns, "label"]
    status = ("status", "--warehouse", demo_warehouse, "--format")
    assert next(csv.reader(cli(*status, "csv").out.splitlines()))[: len(columns)] == columns
    assert list(json.loads(cli(*status, "json").out)[0])[: len(columns)] == columns


def test_countries_are_named_with_or_without_the_option(cli, demo_warehouse):
    out = cli("status", "Avelmark", "--country", "xco", "--warehouse", demo_warehouse).out
    assert re.findall(r"^ +(\d) (X\w\w)", out, re.MULTILINE) == [("1", "XCO"), ("3", "XAV")]


def test_the_widest_values_fit_100_columns(printed):
    widest = {"alert_level": "distress", "pending_level": "watch", "agency_rating_age_days": 350}
    widest |= {"distance_change_1w": -12.5, "market_spread_bp": 25_000, "fair_spread_bp": 12_000}
    out = printed(
        row("VCT", rank=112, assumed_inputs="gdp", **widest),
        row("KOR", label="대한민국" * 9),
        row("LBN", **IN_DEFAULT),
    )
    assert max(map(cell_len, out.splitlines())) == 100
    assert len(cells(out, "VCT")) == 8
    assert cells(out, "VCT")[0] == "distress, easing"


def test_a_default_comes_first_even_without_a_balance_sheet(printed):
    out = printed(row(), row("LBN", rank=None, status="stale input", **IN_DEFAULT))
    assert cells(out, "LBN") == ["distress", "in default", "-", "-", "-", "CCC+ 2y", "-", "-"]
    assert out.index("Lebanon") < out.index("XAA")
    assert "LBN since 2020-03-09 (source: S&P)" in out


@pytest.mark.parametrize(("pending", "mark"), [("normal", "easing"), ("warning", "rising")])
def test_a_level_that_waits_for_a_move_to_last_is_marked(printed, pending, mark):
    assert cells(printed(row(pending_level=pending)), "XAA")[0] == f"watch, {mark}"


def test_countries_with_few_private_creditors_stand_apart(printed):
    out = printed(row("HTI", few_private_creditors=True), row("BRA", rank=2))
    assert out.index("Brazil") < out.index("no sign of health") < out.index("Haiti")


def test_a_small_probability_is_not_shown_as_none(printed):
    out = printed(row(actual_default_probability=2e-4), row("XAB", actual_default_probability=2e-5))
    assert [cells(out, code)[1] for code in ("XAA", "XAB")] == ["0.02%", "<0.01%"]


def test_what_is_not_loaded_takes_no_column(printed):
    unloaded = ("agency_rating", "agency_rating_age_days", "market_series", "market_spread_bp")
    out = printed(row(fair_spread_bp=None, **dict.fromkeys(unloaded)))
    assert cells(out, "XAA") == ["watch", "3.1%", "B", "-0.25", "-0.01"]
    assert "agenc" not in out and "market" not in out.lower()


def test_footnotes_stay_short_for_110_countries(capsys):
    notes = {"assumed_inputs": "fx_interest, local_rate", "data_flags": "reserves splice"}
    print_ranking([row(code, **notes) for code in CODES], "")
    print_service_gaps(
        {"country": code, "series": "fx_debt", "state": "down", "detail": "HTTP 503"}
        for code in CODES
    )
    footnotes = capsys.readouterr().out.split("\n\n", 1)[1]
    assert len(footnotes.splitlines()) < 15
    assert "  local_rate: XAA, XAB, XAC, XAD, XAE, XAF, XAG, XAH and 102 more\n" in footnotes
    assert "and 102 more fx_debt (down): HTTP 503" in footnotes


def test_a_command_that_mends_a_gap_can_be_pasted(capsys):
    command = "sovrisk ingest FILE --series reserves --unit usd --country XAA"
    detail = f"no public service has it, {'and so ' * 5}supply it with: {command}"
    print_service_gaps([{"country": "XAA", "series": "gdp", "state": "missing", "detail": detail}])
    assert capsys.readouterr().out.endswith(f"with:\n    {command}\n")


def test_every_uncomputed_country_is_named_once(capsys):
    print_uncomputed([row(code, status="stale input", status_detail="gdp") for code in CODES])
    out = capsys.readouterr().out
    assert re.findall(r"X[A-Z]{2}", out) == CODES
    assert out.count("2020-06-26") == out.count("gdp") == 1
