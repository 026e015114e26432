"""The headline's record on both real panels, scored with pandas and SciPy alone.

The constants were fitted to these panels, so this guards the record and does not prove it.
"""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu, spearmanr

from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.warehouse import read

pytestmark = pytest.mark.slow

WEEK = pd.Timedelta(weeks=1)
PUBLISHED = """
    select
        country, week, distance_to_distress as distance, alert_level <> 'normal' as on_alert,
        coalesce(cds_5y_bp, embi_bp) as spread, model.probability, model.rating,
        combined.probability as combined_probability, rating_notch as standing_notch
    from weekly_risk
    left join weekly_outcomes using (country, week)
    left join market_spreads using (country, week)
    join (from default_risk where basis = 'model' and horizon_years = 1) as model
        using (country, week)
    join (from default_risk where basis = 'combined' and horizon_years = 1) as combined
        using (country, week)
    order by week, country"""


def table(warehouse, sql):
    with read(warehouse) as db:
        return db.sql(sql).df()


def auc(safety, event):
    safe, doomed = safety[~event], safety[event]
    return mannwhitneyu(safe, doomed).statistic / len(safe) / len(doomed)


def pooled(weeks):
    return spearmanr(weeks.distance, weeks.spread, nan_policy="omit").statistic


def within(weeks):
    quoted = weeks.dropna(subset="spread").groupby("country")
    return np.median([pooled(own) for _, own in quoted if len(own) >= 26])


def on_plain_alert(distance):
    """On below -0.2 or after a fall of 1 in four weeks, and off beyond a margin of 0.25."""

    def held(on, off):
        return on.astype(float).where(on | off).ffill().fillna(0) == 1

    fall = distance.rolling(5, min_periods=1).max() - distance
    margin = np.minimum(fall - 1, 0.8 - distance)
    return held(distance < -0.2, distance >= 0.05) | held(margin >= 0, margin < -0.25)


def mean_notch(weeks, path):
    """Each agency's latest notch, as the file gives it, averaged over the agencies."""
    ratings = pd.read_csv(path, parse_dates=["date"]).sort_values("date")
    ratings["week"] = ratings["date"].astype(weeks.week.dtype)
    by_agency = [
        pd.merge_asof(weeks[["country", "week"]], own, on="week", by="country")["notch"]
        for _, own in ratings.groupby("agency")
    ]
    return pd.concat(by_agency, axis=1).mean(axis=1)


@pytest.fixture(scope="module")
def spells(reference_data):
    path = reference_data / "wide/outcomes/defaults.csv"
    return pd.read_csv(path, parse_dates=["default_start", "default_end"])


@pytest.fixture(scope="module")
def wide(wide_warehouse, reference_data, spells):
    """The weeks of 2001 to 2024 outside a default, and whether one started within 52 weeks."""
    weeks = table(wide_warehouse, PUBLISHED)
    weeks["notch"] = mean_notch(weeks, reference_data / "wide/outcomes/ratings.csv")
    weeks["distance_on_alert"] = weeks.groupby("country").distance.transform(on_plain_alert)
    weeks["in_default"] = False
    weeks["defaults"] = False
    for spell in spells.itertuples():
        own = weeks.country == spell.country
        notice = spell.default_start - weeks.week
        weeks["in_default"] |= own & weeks.week.between(spell.default_start, spell.default_end)
        weeks["defaults"] |= own & notice.between(0 * WEEK, 52 * WEEK, inclusive="right")
    return weeks[~weeks.in_default & weeks.week.dt.year.between(2001, 2024)]


@pytest.fixture(scope="module")
def notices(wide, spells):
    """Each week of a country that defaulted, with the `notice` that it gave of each default."""
    recent = spells[spells.default_start.dt.year >= 2001]
    assert len(recent) == 13
    pairs = recent.merge(wide, on="country")
    return pairs.assign(notice=pairs.default_start - pairs.week)


def test_most_defaults_are_warned_of_with_few_weeks_on_alert(wide, notices):
    # A full 13 weeks, which is up to six days stricter than the backtest's count of Fridays.
    before_defaults = notices[notices.notice.between(13 * WEEK, 14 * WEEK, inclusive="left")]
    assert len(before_defaults) >= 12
    assert before_defaults.on_alert.sum() >= 9
    assert before_defaults.distance_on_alert.sum() >= 9
    assert wide.distance_on_alert.mean() <= 0.20


def test_the_distance_foresees_defaults(wide):
    assert auc(wide.distance, wide.defaults) >= 0.83


def test_the_distance_ranks_spreads(wide):
    assert pooled(wide) <= -0.73
    assert pooled(wide[wide.week > "2020-06-30"]) <= -0.75
    assert within(wide) <= -0.63


def test_probabilities_are_within_a_factor_of_two_of_the_frequency(wide):
    assert 0.5 <= wide.probability.mean() / wide.defaults.mean() <= 2
    assert 0.5 <= wide.combined_probability.mean() / wide.defaults.mean() <= 2


def test_the_rating_is_near_the_agencies(wide):
    notch = wide.rating.map(RATING_NAMES.index)
    assert (notch - wide.notch).abs().mean() <= 2.2


def test_the_combined_basis_is_as_good_as_ratings_alone(wide):
    rated = wide.dropna(subset="notch")
    assert auc(-rated.combined_probability, rated.defaults) >= auc(rated.notch, rated.defaults)


def test_the_first_panels_spreads_are_still_ranked_and_its_crises_foreseen(panel_warehouse):
    weeks = table(panel_warehouse, PUBLISHED)
    assert pooled(weeks) <= -0.65
    assert within(weeks) <= -0.70

    quotes = table(
        panel_warehouse,
        "select country, week, coalesce(embi_bp, cds_5y_bp) as quote from market_spreads",
    )
    by_week = quotes.pivot(index="week", columns="country", values="quote").asfreq("7D")
    highest_ahead = by_week[::-1].rolling(52, min_periods=1).max()[::-1].shift(-1)
    ahead = highest_ahead.stack().rename("highest_ahead").reset_index()
    calm = weeks.merge(quotes).merge(ahead).query("quote < 700")
    assert auc(calm.distance, calm.highest_ahead >= 700) >= 0.75


def test_the_backtest_prints_the_same_record(cli, wide_warehouse, wide, notices):
    # With the record ending in 2025, the last weeks whose year is over are those of 2024.
    scope = ("--since", "2001-01-01", "--as-of", "2025-12-31")
    outcome = cli("backtest", "--warehouse", wide_warehouse, "--format", "json", *scope)
    printed = {name: pd.DataFrame(rows) for name, rows in json.loads(outcome.out).items()}
    assert "in-sample" in outcome.err

    scores = printed["default_scores"].query("horizon_years == 1 and period == 'all'")
    scores = scores.set_index("signal")
    rated = wide.dropna(subset="standing_notch")  # Without the ratings that have given way.
    assert scores.auc["fundamentals"] == pytest.approx(auc(wide.distance, wide.defaults))
    assert scores.auc["agency ratings"] == pytest.approx(auc(rated.standing_notch, rated.defaults))
    before_defaults = notices[notices.notice.between(12 * WEEK, 13 * WEEK, inclusive="right")]
    alerts = printed["default_alerts"].query("level == 'watch'").set_index("signal")
    assert alerts.defaults_computed["fundamentals"] == len(before_defaults)
    assert alerts.defaults_warned["verdict"] == before_defaults.on_alert.sum()
    frequencies = printed["frequencies"].query("horizon_years == 1 and band == 'all'")
    frequency = frequencies.set_index("signal").loc["fundamentals"]
    assert frequency.predicted == pytest.approx(wide.probability.mean())
    assert frequency.observed == pytest.approx(wide.defaults.mean())
