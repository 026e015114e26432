"""The verdict's tables, on small simulated sovereigns."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from sovrisk.model.rating_scale import rating_notch
from sovrisk.results.reading import read_study
from sovrisk.tasks.default_risk import store_default_risk
from sovrisk.warehouse import read
from sovrisk.warehouse.access import connect
from sovrisk.warehouse.schema import migrate
from tests.pipeline.test_migrations import unpack
from tests.support import QUARTERS, frame, query, rows, settings, sovereign, world

LAST_WEEK = date(2021, 12, 31)


def owing(country, private_bn, **replaced):
    """GDP is 300 bn dollars."""
    return sovereign(country, fx_debt_private=(QUARTERS, private_bn, "usd_bn"), **replaced)


def ratings(*actions):
    given = pd.DataFrame(actions, columns=["country", "date", "agency", "rating"])
    return given.assign(notch=given.rating.map(rating_notch))


def spells(*given):
    return pd.DataFrame(given, columns=["country", "default_start", "default_end"])


def judged_again(run, as_of=LAST_WEEK, **values):
    """As a later run would, without building the balance sheets again."""
    own = settings(headline="fundamentals", **values)
    later = replace(run, run_id=run.run_id + 1, settings=own, as_of=as_of)
    store_default_risk.fn(later)
    return later


@pytest.mark.parametrize("headline", ["fundamentals", "monitor", "textbook"])
def test_the_steps_add_up_and_the_reader_gives_the_stored_verdict(make_run, headline):
    adjustment = {"notches": -2, "reason": "Hidden debt", "until": date(2022, 6, 30)}
    run = make_run(
        world(owing("XAA", 45), owing("XBB", 1), sovereign("XCC")),
        ratings(("XAA", "2021-01-04", "S&P", "CCC")),
        settings=settings(headline=headline, adjustments={"XCC": adjustment}),
    )
    weeks = frame(run, "from verdicts")
    steps = ["distance_to_distress", "creditors_step", "opinions_step", "adjustment_step"]
    assert weeks[steps].sum(axis=1).tolist() == pytest.approx(weeks.verdict_distance.tolist())

    now = weeks[weeks.week == pd.Timestamp(LAST_WEEK)].set_index("country").sort_index()
    assert now.basis.tolist() == ["combined", "profile", "profile"]
    assert now.few_private_creditors.tolist() == [False, True, False]
    assert now.private_debt_to_gdp.tolist() == pytest.approx([45 / 300, 1 / 300, 0.6 * 60 / 300])
    assert now.assumed_inputs["XCC"] == "fx_debt_private, governance"
    assert now.opinions_step["XAA"] < 0 == now.opinions_step["XBB"]
    assert now.adjustment_step["XCC"] < 0 == now.adjustment_step["XAA"]
    with run.connect() as db:
        for country, stored in now.iterrows():
            verdict = read_study(db, run.settings, country, LAST_WEEK).position.verdict
            unshocked = verdict.after(stored.distance_to_distress)
            assert unshocked.probability() == pytest.approx(stored.probability)
            assert unshocked.distance == pytest.approx(stored.verdict_distance)


def test_rank_level_and_probability_follow_one_number(demo_warehouse):
    with read(demo_warehouse) as db:
        weeks = db.sql("from verdicts join alert_levels using (country, week)").df()
        ranking = db.sql("from latest_risk order by rank").df()
    weeks = weeks[~weeks.in_default].sort_values("verdict_distance")
    assert weeks.probability.is_monotonic_decreasing
    assert weeks.probability_5y.is_monotonic_decreasing
    bands = [-np.inf, -1.4, -0.8, -0.2, np.inf]
    alone = pd.cut(weeks.verdict_distance, bands, labels=["distress", "warning", "watch", "normal"])
    assert weeks.pending_level.fillna(weeks.alert_level).tolist() == alone.tolist()
    assert ranking.actual_default_probability.dropna().is_monotonic_decreasing


def test_on_the_plain_distance_the_verdict_is_basis_model(make_run):
    own = settings(headline="fundamentals", levels={"on": "distance"})
    run = make_run(world(owing("XAA", 1)), settings=own)
    same = query(
        run,
        "select distinct verdict_distance = distance_to_distress, risk.basis "
        "from verdicts join default_risk as risk using (country, week, probability, rating)",
    )
    assert same == [(True, "model")]


def test_a_country_in_default_stands_at_distress_with_no_probability(make_run):
    # XCC's exchange rate ends before its default, so its newest week cannot be computed.
    stale = sovereign("XCC")
    stale = stale[(stale.series != "fx_rate") | (stale.date < "2021-03-01")]
    run = make_run(
        world(sovereign(), sovereign("XBB"), stale),
        spells(("XBB", "2021-11-01", None), ("XCC", "2021-11-01", None)),
    )
    shown = "country, rank, alert_level, actual_default_probability > 0, rating_equivalent > ''"
    assert query(run, f"select {shown}, default_since from latest_risk") == [
        ("XBB", 1, "distress", None, None, date(2021, 11, 1)),
        ("XAA", 2, "normal", True, True, None),
        ("XCC", None, "distress", None, None, date(2021, 11, 1)),
    ]
    levels = "select distinct alert_level, level_cause from alert_levels where country <> 'XAA'"
    assert query(run, f"{levels} and week > '2021-11-01'") == [("distress", "default")]


def test_a_default_rating_ends_with_its_spell_and_an_old_rating_gives_way(make_run):
    run = make_run(
        world(sovereign(), sovereign("XBB")),
        spells(("XAA", "2020-04-25", "2021-09-19")),
        ratings(
            ("XAA", "2020-05-19", "Fitch", "RD"),
            ("XAA", "2021-09-19", "S&P", "CCC+"),
            ("XBB", "2012-01-01", "Fitch", "BBB"),
            ("XBB", "2012-01-01", "Moody's", "B1"),
            ("XBB", "2021-12-01", "S&P", "B"),
        ),
    )
    newest = f"from weekly_ratings where week = '{LAST_WEEK}' order by country, agency"
    assert query(run, f"select standing, age_days {newest}") == [
        ("default ended", 591),
        ("counts", 103),
        ("superseded", 3652),
        ("counts", 3652),  # Old, but the newest rating bears it out.
        ("counts", 30),
    ]
    shown = "select agency_rating, agency_rating_age_days, in_default from latest_risk"
    assert query(run, f"{shown} order by country") == [("CCC+", 103, False), ("B", 30, False)]


def test_an_adjustment_rewrites_no_earlier_week_and_stays_on_record(make_run):
    run = make_run(world(sovereign()), settings=settings(headline="fundamentals"))
    before = frame(run, "from verdicts order by week").set_index("week")
    first = {"notches": -1, "reason": "Election", "until": date(2021, 12, 31)}
    second = {"notches": -3, "reason": "Coup", "until": date(2021, 12, 20)}
    run = judged_again(run, date(2021, 11, 26), adjustments={"XAA": first})
    run = judged_again(run, date(2021, 12, 3), adjustments={"XAA": first})
    run = judged_again(run, date(2021, 12, 10), adjustments={"XAA": second})
    run = judged_again(run)

    after = frame(run, "from verdicts order by week").set_index("week")
    changed = after[after.probability != before.probability]
    assert changed.adjustment_reason.tolist() == ["Election", "Election", "Coup", "Coup"]
    assert changed.index[0] == pd.Timestamp("2021-11-26")
    assert (changed.probability > before.probability[changed.index]).all()
    assert query(run, "select reason, run_id, removed_run_id from adjustments order by 2") == [
        ("Election", 2, 4),
        ("Coup", 4, 5),
    ]


@pytest.mark.parametrize("lacking", ["notches", "reason", "until"])
def test_an_adjustment_needs_notches_a_reason_and_an_end(lacking):
    given = {"notches": -1, "reason": "Election", "until": date(2021, 12, 31)}
    with pytest.raises(ValueError, match=lacking):
        settings(adjustments={"XAA": {key: given[key] for key in given.keys() - {lacking}}})


def arrears(country, *billions):
    """At the ends of 2019 and 2020, each published on the next 1 July."""
    days, published = ["2019-12-31", "2020-12-31"], ["2020-07-01", "2021-07-01"]
    given = rows(country, "fx_arrears_private", days, billions, "usd_bn", published)
    return given.assign(source="IDS")


def test_material_arrears_are_a_default_from_their_publication(make_run):
    countries = {"XAA": (0, 6), "XBB": (6, 0), "XCC": (1, 1), "XDD": (6, 6), "XEE": (6, 6)}
    run = make_run(
        world(*(owing(code, 45) for code in countries)).assign(source="own"),
        pd.concat(arrears(code, *amounts) for code, amounts in countries.items()),
        spells(("XEE", "2019-06-01", "2021-03-01")),  # It explains both figures, and is over.
        settings=settings(levels={"countries": {"XDD": {"material_arrears": 0.05}}}),
    )
    weeks = "select country, min(week)::text, max(week)::text from weekly_outcomes where in_default"
    assert query(run, f"{weeks} and country <> 'XEE' group by all order by all") == [
        ("XAA", "2021-07-02", "2021-12-31"),
        ("XBB", "2020-07-03", "2021-06-25"),
    ]
    shown = "select country, alert_level, default_since, default_source from latest_risk"
    assert query(run, f"{shown} where in_default") == [
        ("XAA", "distress", date(2020, 12, 31), "arrears of 2.0% of GDP on 2020-12-31 (IDS)")
    ]
    inferred = "select country from default_spells where from_arrears order by all"
    assert query(run, inferred) == [("XAA",), ("XBB",)]


def test_the_debt_ratios_of_a_round_balance_sheet(make_run):
    more = {
        "exports": (QUARTERS, 65.0, "usd_bn"),
        "imports": (QUARTERS, 240.0, "usd_bn"),
        "revenue": (QUARTERS, 20.0, "percent_gdp"),
        "interest": (QUARTERS, 2.0, "percent_gdp"),
        "current_account": (QUARTERS, -6.0, "percent_gdp"),
    }
    others = [owing("XBB", 10), owing("XCC", 90, without=["fx_interest"])]
    run = make_run(world(owing("XAA", 45, **more), *others))
    ratios = frame(run, f"from debt_ratios where week = '{LAST_WEEK}'")
    own = ratios[ratios.country == "XAA"].set_index("ratio")
    assert own.value.to_dict() == pytest.approx(
        {
            "debt_to_gdp": 140 / 300,
            "interest_to_revenue": 0.1,
            "fx_service_to_exports": 13 / 65,
            "fx_service_to_reserves": 13 / 40,
            "import_cover_months": 2,
            "current_account_to_gdp": -0.06,
            "foreign_currency_share": 60 / 140,
            "private_creditor_share": 45 / 60,
        }
    )
    assert set(own.index[own.breached]) == {
        *("fx_service_to_exports", "import_cover_months"),
        *("current_account_to_gdp", "private_creditor_share"),
    }
    assert np.isnan(own.percentile["import_cover_months"])  # No other country has one.
    shares = ratios[ratios.ratio == "private_creditor_share"].sort_values("country")
    assert shares[["value", "percentile"]].to_numpy().ravel() == pytest.approx(
        [0.75, 0.5, 1 / 6, 0, 1, 1]
    )
    assert ratios[ratios.assumed].country.tolist() == ["XCC"]


def test_until_its_next_run_an_older_warehouse_ranks_and_rates_as_it_did():
    path = unpack(2)
    shown = (
        "select country, rank, alert_level, actual_default_probability, "
        "actual_default_probability_5y, rating_equivalent from latest_risk where not in_default"
    )
    with connect(path) as db:
        before = db.sql(shown).fetchall()
        migrate(db)
        assert db.sql(shown).fetchall() == before
    assert len([row for row in before if row[3]]) > 1
