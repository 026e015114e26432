"""Debt by creditor, arrears, governance and projections. Data are synthetic."""

from datetime import date

import pandas as pd
import pytest

from tests.sources.services.fetched import GDP, TODAY, YEAR, Fetched, ago
from tests.sources.services.loopback import Reply


def ids(server, **codes):
    """Each code's values from the last year with a stock on."""
    for code, values in codes.items():
        years = dict(enumerate(values, start=YEAR))
        server.data[f"6/DT.{code.replace('_', '.')}.CD"]["BRA"] = years


@pytest.fixture
def borrower(server):
    """It owes the IMF 10, and has 4 in drawing rights besides. The last year lacks its interest."""
    ids(server, DOD_DPPG=[100], AMT_DPPG=[20, 21, 22, 23], INT_DPPG=[5, 4, 3, None])
    ids(server, DOD_DIMF=[14], DOD_DIMF_US=[10], AMT_DIMF=[4], INT_DIMF=[1.1], INT_DIMF_US=[0.7])
    return server


def newest(got, *names):
    return [got.values(name)[date(YEAR, 12, 31)] for name in names]


def schedule(server):
    """Principal and interest by liability, year after year."""
    rows = Fetched(server).found.schedules
    assert set(rows["as_of"]) == {pd.Timestamp(YEAR, 12, 31)}
    return {
        name: part[["principal", "interest"]].round(9).to_numpy().tolist()
        for name, part in rows.groupby("liability")
    }


def test_stock_and_service_both_hold_the_imfs_loans_and_no_drawing_rights(borrower):
    assert newest(Fetched(borrower), "fx_debt", "fx_debt_short", "fx_interest") == [110, 24, 5.7]


def test_all_the_imfs_charges_stand_in_for_those_on_its_loans(borrower):
    ids(borrower, INT_DIMF_US=[])
    assert newest(Fetched(borrower), "fx_interest") == [6.1]


def test_without_the_imfs_stock_its_service_is_left_out_too(borrower):
    borrower.always("DOD.DIMF", Reply(status=500))
    assert newest(Fetched(borrower), "fx_debt", "fx_debt_short", "fx_interest") == [100, 20, 5]


def test_service_is_not_given_without_the_imfs_part(borrower):
    borrower.always("AMT.DIMF", Reply(status=500))
    assert Fetched(borrower).choice("fx_debt_short")[2:5] == (None, None, "down")


def test_the_schedule_is_by_creditor_and_adds_up_to_the_total(borrower):
    ids(borrower, AMT_PBND=[9, 15, None], INT_PBND=[3, 2, 2], AMT_MLAT=[1, 5, 22], INT_MLAT=[1] * 3)
    ids(borrower, AMT_DIMF=[4, 6, 8], INT_DIMF_US=[0.7, 0.5, 0.2])
    assert schedule(borrower) == {
        "bonds": [[15, 2], [0, 2]],
        "multilateral": [[5, 1], [22, 1]],
        "other_private": [[1, 1]],
        "imf": [[6, 0.5], [4, 0.2]],  # No more than the 10 that were lent.
    }


def test_what_is_not_projected_for_the_imf_goes_on_as_last_year_and_says_so(borrower):
    assert schedule(borrower) == {
        "external_ppg": [[21, 4], [22, 3]],
        "imf_assumed": [[4, 0.5], [4, 0.3], [2, 0.1]],
    }


def test_a_creditor_that_fails_is_not_counted_among_the_others(borrower):
    ids(borrower, AMT_PBND=[9, 15, 1], INT_PBND=[3, 2, 2])
    borrower.always("AMT.MLAT", Reply(status=500))
    assert set(schedule(borrower)) == {"external_ppg", "imf_assumed"}


def test_a_schedule_is_known_from_the_day_of_its_edition(borrower):
    borrower.editions["6"] = ago(3)
    assert set(Fetched(borrower).found.schedules["available"]) == {ago(3)}


def test_arrears_are_principal_and_interest_and_end_with_a_blank(server):
    server.data["6/DT.DOD.DPPG.CD"] = {
        c: dict.fromkeys(range(2020, 2023), 9) for c in ("BRA", "GHA")
    }
    server.data["6/DT.AXA.PRVT.CD"]["BRA"] = {2021: 3}
    server.data["6/DT.IXA.PRVT.CD"]["BRA"] = {2020: 1, 2021: 2}
    got = Fetched(server, "BRA GHA")
    assert list(got.values("fx_arrears_private").values()) == [1, 5, 0]
    assert got.choice("fx_arrears_private", "GHA").state == "missing"


def test_governance_is_the_mean_of_all_six_indicators(server):
    for value, code in enumerate(["PV", "VA", "GE", "RQ", "RL", "CC"]):
        server.data[f"3/GOV_WGI_{code}.EST"]["BRA"] = {str(YEAR): -value / 10}
    server.data["3/GOV_WGI_PV.EST"]["BRA"][str(YEAR - 1)] = 1
    assert Fetched(server).values("governance") == {date(YEAR, 12, 31): pytest.approx(-0.25)}


@pytest.mark.parametrize("interface", ["3.0", "2.1"])
def test_projections_are_the_years_after_the_edition(server, interface):
    server.editions["WEO"] = date(2025, 10, 14)
    server.last_actual = {"BRA": "2023", "EGY": "FY2024/25"}
    server.data[GDP] = {
        c: {"2023": 90, "2024": 100, "2025": 110, "2026": 132} for c in ("BRA", "EGY")
    }
    if interface == "2.1":
        server.always("/3.0/", Reply(status=404))
    got = Fetched(server, "BRA EGY")
    assert list(got.values("gdp").values()) == [90]
    rows = got.found.projections.round({"value": 9}).astype({"date": str, "available": str})
    assert rows[["country", "date", "series", "value", "available"]].to_numpy().tolist() == [
        [country, f"{year}-12-31", "nominal_growth", growth, "2025-10-14"]
        for country in ("BRA", "EGY")
        for year, growth in [(2025, 10), (2026, 20)]
    ]


def test_an_undated_edition_is_known_only_from_today(server):
    server.data["WEO/GGXWDG_NGDP.A"]["BRA"] = {str(TODAY.year + 1): 90}
    assert list(Fetched(server).found.projections["available"]) == [pd.Timestamp(TODAY)]
