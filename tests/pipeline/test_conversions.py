"""An official change of currency is never a move in the market."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sovrisk.model.official_conversions import OFFICIAL_CONVERSIONS
from sovrisk.tasks.checks import flag_suspects
from tests.support import frame, query, rows, settings, zigzag


def economy(country, day, years_after=0):
    """Weekly quotes to ten weeks after `day` or longer, and annual figures, in the new currency."""
    day = pd.Timestamp(day)
    end = day + pd.DateOffset(years=years_after, weeks=10)
    fridays = pd.date_range(day - pd.DateOffset(years=2), end, freq="W-FRI")
    years = pd.date_range(day - pd.DateOffset(years=4), end - pd.DateOffset(months=6), freq="YE")
    series = [
        rows(country, "fx_rate", fridays, zigzag(fridays, 0.9), "lcu_per_usd"),
        rows(country, "gdp", years, 90.0, "lcu_bn"),
        rows(country, "fx_debt", years, 30.0, "usd_bn"),
        rows(country, "reserves", fridays, 20.0, "usd_bn"),
    ]
    return pd.concat(series, ignore_index=True)


def in_old_money(data, day, factor, series=("fx_rate", "gdp")):
    is_old = data["series"].isin(series) & (data["date"] < day)
    return data.assign(value=data["value"] * np.where(is_old, factor, 1))


def assert_like_control(run, country):
    risk = frame(run, "from weekly_risk")
    distances = risk.pivot(index="week", columns="country", values="distance_to_distress")
    assert distances[country].to_numpy() == approx(distances["XAA"].to_numpy())


@pytest.mark.parametrize(
    ("country", "day", "factor"),
    [
        ("BGR", "2026-01-01", 1.95583),
        ("LVA", "2014-01-01", 0.702804),
        ("IRL", "2002-01-01", 0.787564),
        ("GHA", "2007-07-01", 10_000),
    ],
)
def test_an_official_conversion_is_bridged_and_flagged(make_run, country, day, factor):
    run = make_run(economy("XAA", day), in_old_money(economy(country, day), day, factor))
    assert_like_control(run, country)
    flag_suspects.fn(run)
    assert query(run, "select series, flag from meta.flags order by all") == [
        ("fx_rate", "conversion"),
        ("gdp", "conversion"),
    ]


@pytest.mark.parametrize(
    ("old_series", "years_after"), [((), 0), ((), 2), (("fx_rate",), 2), (("gdp",), 2)]
)
def test_what_its_publisher_restated_is_left_alone(make_run, old_series, years_after):
    day = "2023-01-01"
    data = in_old_money(economy("HRV", day, years_after), day, 7.5345, old_series)
    run = make_run(economy("XAA", day, years_after), data)
    assert_like_control(run, "HRV")
    assert query(run, "select series from meta.conversions") == [(name,) for name in old_series]


def test_a_history_revised_into_the_new_currency_is_not_converted_twice(make_run):
    day = "2023-01-01"
    revision = economy("HRV", day).query("series == 'gdp'")
    revision["available"] = pd.Timestamp("2023-02-01")
    old = in_old_money(economy("HRV", day), day, 7.5345)
    assert_like_control(make_run(economy("XAA", day), old, revision), "HRV")


def test_a_spike_on_the_day_is_no_conversion(make_run):
    data = economy("HRV", "2023-01-01")
    data.loc[(data["series"] == "fx_rate") & (data["date"] == "2023-01-06"), "value"] /= 7.5
    assert query(make_run(data), "from meta.conversions") == []


def test_the_line_in_the_flag_overrules_the_official_conversion(make_run):
    day = "2026-01-01"
    data = [economy("XAA", day), in_old_money(economy("BGR", day), day, 1.95583, ["fx_rate"])]
    run = make_run(*data)
    flag_suspects.fn(run)
    [(detail,)] = query(run, "select detail from weekly_flags where week = '2026-03-06'")
    line = detail[detail.index("redenominations = ") :]
    assert_like_control(make_run(*data, settings=settings(**tomllib.loads(line))), "BGR")


def test_the_factors_agree_with_the_last_quotes_of_the_ecb(reference_data):
    quotes = pd.read_csv(reference_data / "as-downloaded/eurofxref-hist.zip").sort_values("Date")
    factors = {country: factor for country, _, factor in sorted(OFFICIAL_CONVERSIONS)}
    currencies = {"SVN": "SIT", "CYP": "CYP", "MLT": "MTL", "SVK": "SKK", "EST": "EEK"}
    currencies |= {"LVA": "LVL", "LTU": "LTL", "HRV": "HRK", "BGR": "BGN"}
    for country, currency in currencies.items():
        assert quotes[currency].dropna().iloc[-1] == approx(factors[country], rel=1e-3)
    for country, old, new in [("TUR", "TRL", "TRY"), ("ROU", "ROL", "RON")]:
        step = quotes[old].dropna().iloc[-1] / quotes[new].dropna().iloc[0]
        assert step == approx(factors[country], rel=0.02)
