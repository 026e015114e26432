"""The report's first sentences, and what it says of ratings and defaults."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sovrisk.tasks.alerts import store_alerts
from sovrisk.tasks.drivers import store_drivers
from tests.report.page import page_of
from tests.support import DAYS, QUARTERS, query, rows, settings, sovereign, world, zigzag

LAST_WEEK = DAYS > "2021-12-24"


def finished(run):
    store_drivers.fn(run)
    store_alerts.fn(run)
    return run


def test_one_countrys_crash_leads_and_a_sell_off_is_one_sentence(make_run):
    crash, vix = zigzag(), pd.Series(20.0, DAYS)
    crash[LAST_WEEK] *= 6
    vix[LAST_WEEK] = 60.0
    calm = [sovereign(code) for code in ("CHL", "COL", "MEX", "PER")]
    brazil = sovereign("BRA", fx_rate=(DAYS, crash, "lcu_per_usd"))
    run = finished(make_run(world(brazil, *calm, rows("USA", "vix", DAYS, vix.values, "index"))))
    (before,), (now,) = query(
        run,
        "select probability from verdicts "
        "where country = 'BRA' and week >= '2021-12-24' order by week",
    )

    own, shared = page_of(run).text["changes"].split("A global sell-off")
    assert own.startswith("What changed this week Brazil fell to")
    assert f"Brazil: its probability of default rose from {before:.1%} to {now:.1%}" in own
    assert "Chile" not in own and "VIX" not in own
    assert "in 5 of 5 countries" in shared
    assert "the VIX rose from 20.00 to 60.00" in shared
    assert "1 of 5 countries is on alert, against none a week ago." in shared
    assert "Brazil is the likeliest to default" in shared


@pytest.mark.parametrize(
    ("rating", "spread", "cause"),
    [
        ("CCC", 500, "as the agencies' rating went from B to CCC."),
        ("B", 1500, "because of the market: the EMBI rose from 500 bp to 1,500 bp."),
    ],
)
def test_a_downgrade_or_a_spread_is_news_though_the_distance_stands(
    make_run, rating, spread, cause
):
    actions = f"BRA,2021-01-04,S&P,B\nBRA,2021-12-28,S&P,{rating}"
    Path("ratings.csv").write_text(f"country,date,agency,rating\n{actions}")
    embi = rows(
        "BRA", "embi", DAYS, np.where(LAST_WEEK, spread, zigzag(level=500, step=1e-4)), "bp"
    )
    brazil = sovereign("BRA", fx_rate=(DAYS, 5.0, "lcu_per_usd"))
    opening = page_of(finished(make_run(world(brazil, embi), "ratings.csv"))).text["changes"]
    assert "Brazil: its probability of default rose" in opening
    assert cause in opening


def test_to_feel_the_vix_more_than_others_is_no_news_of_its_own(make_run):
    vix = rows("USA", "vix", DAYS, np.where(LAST_WEEK, 60.0, 20.0), "index")
    # High rates leave little room for the VIX in the others' volatility.
    nervous = {"local_rate": (DAYS, 80.0, "percent")}
    others = [sovereign(code, **nervous) for code in ("ARG", "BRA", "MEX", "TUR")]
    peg = sovereign("LCA", fx_rate=(DAYS, 5.0, "lcu_per_usd"), fx_debt=(QUARTERS, 120.0, "usd_bn"))
    page = page_of(finished(make_run(world(*others, peg, vix))))
    assert "This week the probability rose" in page.text["LCA"]
    assert "its probability of default" not in page.text["changes"]


def test_a_default_and_its_end_are_told_as_such(make_run):
    spells = "BRA,2021-12-28,\nPER,2021-01-04,2021-12-27"
    Path("defaults.csv").write_text(f"country,default_start,default_end\n{spells}")
    page = page_of(finished(make_run(world(sovereign("BRA"), sovereign("PER")), "defaults.csv")))
    assert "Brazil went into default. Peru came out of default." in page.text["changes"]
    assert "recovered" not in page.text["changes"] + page.text["levels"]


def test_an_input_that_the_headline_does_not_read_is_never_blamed(make_run):
    vix = pd.Series(20.0, DAYS)
    vix[LAST_WEEK] = 30.0
    swinging = zigzag()
    swinging[-3] *= 1.2  # It is back by Friday, so only the volatility moves.
    brazil = sovereign("BRA", fx_rate=(DAYS, swinging, "lcu_per_usd"))
    inputs = world(brazil, rows("USA", "vix", DAYS, vix.values, "index"))
    run = finished(make_run(inputs, settings=settings(headline="textbook")))

    said = page_of(run).text["BRA"]
    assert "mainly because of volatility: exchange-rate volatility rose" in said
    assert "the VIX" not in said


def test_a_quiet_week_with_ratings_and_defaults(make_run):
    ratings = pd.DataFrame(
        [
            ("CHL", "2019-05-02", "S&P", "A"),
            ("CHL", "2021-03-24", "S&P", "BBB-"),
            ("CHL", "2022-06-01", "S&P", "AA"),
            ("COL", "2020-04-01", "Moody's", "Caa2"),
            ("PER", "2021-10-01", "Fitch", "RD"),
        ],
        columns=["country", "date", "agency", "rating"],
    )
    defaults = pd.DataFrame(
        [("PER", "1984-03-01", "1997-03-07"), ("PER", "2021-10-01", None)],
        columns=["country", "default_start", "default_end"],
    )
    ratings.to_csv("ratings.csv", index=False)
    defaults.to_csv("defaults.csv", index=False)
    steady = (DAYS, 5.0, "lcu_per_usd")
    countries = [sovereign(code, fx_rate=steady) for code in ("CHL", "COL", "PER")]
    plain = settings(levels={"on": "distance"}, headline="fundamentals")
    run = make_run(world(*countries), "ratings.csv", "defaults.csv", settings=plain)
    page = page_of(finished(run))

    opening = page.text["changes"]
    assert "No country had news of its own this week." in opening
    assert "1 of 3 countries is on alert, as a week ago. Peru is in default." in opening
    assert "Colombia is rated CCC+ or lower by the agencies, yet not on alert." in opening

    assert "S&P BBB\N{MINUS SIGN} (Mar 2021, 9m old). Defaults on record: none." in page.text["CHL"]
    assert "Moody's Caa2 (Apr 2020, 1y old)" in page.text["COL"]
    assert "Defaults on record: Mar 1984 to Mar 1997; since Oct 2021." in page.text["PER"]
    assert [row["Agency rating"] for row in page.ranking()] == [
        "D 2m",
        "BBB\N{MINUS SIGN} 9m",
        "CCC 1y",
    ]
    assert "Default within a year" in page.text["COL"]
    assert "Default within a year" not in page.text["PER"]
