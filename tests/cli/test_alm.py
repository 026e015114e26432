import re
from pathlib import Path

import duckdb
import pytest
from pytest import approx

# The reference case (100, 0.25, 0.05; 20 at one year and 60 at two) with time four times slower.
STATED = "--assets", 100, "--asset-vol", 0.125, "--risk-free", 0.0125
BRAZIL = (*STATED, "--country", "BRA")
ROWS = [
    "BRA,2023-12-31,bonds,2027-12-31,15,5,usd_bn",
    "BRA,2023-12-31,loans,2031-12-31,60000,0,usd_mn",
]


def schedule(*rows):
    path = Path("schedule.csv")
    path.write_text("\n".join(["country,as_of,liability,due,principal,interest,unit", *rows]))
    return path


def line(outcome, name):
    assert outcome.code == 0, outcome.err
    (cells,) = re.findall(rf"^{name}  +(.*)", outcome.out, re.MULTILINE)
    return [float(cell.replace(",", "").rstrip("%")) for cell in cells.split()]


@pytest.mark.parametrize("method", ["grid", "geske"])
def test_a_file_shows_the_five_experiments(cli, method):
    outcome = cli("alm", schedule(*ROWS), *STATED, "--method", method)
    baseline, *moved = line(outcome, "net worth")
    assert baseline == 27.90
    assert [worth > baseline for worth in moved] == [True, True, False, False, True]
    assert line(outcome, "PD by year 5")[0] == 12.101
    assert line(outcome, "2031-12-31")[5] == 14.416
    assert "taken to repay all the debt" in outcome.out


def test_monte_carlo_shows_its_errors(cli):
    outcome = cli("alm", schedule(*ROWS), *STATED, "--method", "monte_carlo")
    error = line(outcome, "  standard error")[0]
    assert abs(line(outcome, "net worth")[0] - 27.9013) < 3 * error + 0.005 < 0.1


def test_debt_beyond_the_schedule_follows_the_settings(cli):
    Path("sovrisk.toml").write_text("[alm]\nrunoff_years = 0")
    outcome = cli("alm", schedule(*ROWS), *STATED, "--debt", 100)
    assert "repays 75% of the debt, and the rest falls due on 2031-12-31" in outcome.out
    assert line(outcome, "2031-12-31")[1] == 85


def test_assets_from_market_values_or_the_junior_claim(cli):
    path = schedule(*ROWS)
    loans = line(cli("alm", path, *STATED), "loans")[0]
    by_debt = cli("alm", path, *STATED[2:], "--market-value.loans", loans)
    assert line(by_debt, "assets")[0] == approx(100, rel=0.005)
    by_junior = cli("alm", path, *STATED[4:], "--junior-claim", 30, "--junior-vol", 0.4)
    assert line(by_junior, "net worth")[0] == 30


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ("BRA,2023-12-31,bonds,2028-12-31,-4,0,usd_bn", STATED, "(row 4) is negative"),
        ("BRA,2023-12-31,bonds,2022-12-31,4,0,usd_bn", STATED, "(row 4) is in the past"),
        ("BRA,2023-12-31,bonds,2028-12-31,4,0,lcu_bn", STATED, "mixes currencies"),
        (
            "BRA,2023-12-31,bonds,2028-12-31,4,0,percent",
            STATED,
            "row 4: the unit 'percent' is not one",
        ),
        ("BRA,2023-12-31,bonds,2028-12-31,4,x,usd_bn", STATED, "row 4: the value 'x' is not a"),
        ("BRA,2023-12-31,bonds,2028-12-31,,1,usd_bn", STATED, "row 4: principal is missing"),
        ("BRA,2023-12-31,,2028-12-31,4,1,usd_bn", STATED, "row 4: liability is missing"),
        ("Brzil,2023-12-31,bonds,2028-12-31,4,0,usd_bn", BRAZIL, "row 4: the country 'Brzil'"),
        ("COL,2023-12-31,bonds,2028-12-31,4,0,usd_bn", STATED, "BRA, COL. Choose one with"),
        ("", STATED[:4], "needs --risk-free"),
        ("", STATED[2:], "Give exactly one of"),
        ("", (*STATED, "--junior-claim", 30), "Give exactly one of"),
        ("", (*STATED[4:], "--market-value.loans", 50), "do not identify both"),
    ],
)
def test_mistakes_get_one_message(cli, row, options, message):
    outcome = cli("alm", schedule(*ROWS, row), *options)
    assert (outcome.code, outcome.out) == (1, "")
    assert message in outcome.err


def test_a_stored_country_agrees_with_the_weekly_table(cli, demo_warehouse):
    with duckdb.connect(demo_warehouse, read_only=True) as db:
        country, assets, probability = db.sql(
            "select country, assets_usd, default_probability from pd_term_structure "
            "order by week desc, default_probability desc"
        ).fetchall()[0]
    outcome = cli("alm", country.lower(), "--warehouse", demo_warehouse)
    assert "(simulated)" in outcome.out
    assert line(outcome, "assets")[0] == approx(assets / 1e6, rel=1e-5)
    assert line(outcome, "PD by the last date")[0] == approx(100 * probability, abs=1e-3)
    missing = cli("alm", "FRA", "--warehouse", demo_warehouse)
    assert missing.code == 1
    assert country in missing.err


def test_a_real_schedule(cli, reference_data):
    path = reference_data / "external_debt_schedule.csv"
    stated = "--assets", 500_000, "--asset-vol", 0.3, "--risk-free", 0.044, "--debt", 200_000
    outcome = cli("alm", path, "--country", "BRA", *stated)
    claims = [line(outcome, name)[0] for name in ("net worth", "external_ppg", "beyond_schedule")]
    assert sum(claims) == approx(500_000, rel=1e-6)
    assert "after 2030-12-31" in outcome.out
