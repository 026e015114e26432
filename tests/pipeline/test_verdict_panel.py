"""The verdict on all 112 real countries, scored from the published tables alone."""

import pytest
from scipy.stats import mannwhitneyu

from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.warehouse import read, records

SCORED_WEEKS = """
    select country, week, risk.probability, risk.rating, rating_notch,
        alert_level <> 'normal' as alert,
        coalesce((
            select min(default_start - week) from default_spells as spell
            where spell.country = risk.country and default_start > week
        ), 9999) as days_left
    from default_risk as risk
    join weekly_outcomes using (country, week)
    join alert_levels using (country, week)
    where basis = 'profile' and horizon_years = 1
        and not in_default_spell and year(week) between 2001 and 2024
    order by country, week"""


@pytest.fixture(scope="module")
def db(world_warehouse):
    with read(world_warehouse) as db:
        yield db


@pytest.fixture(scope="module")
def weeks(db):
    return db.sql(SCORED_WEEKS).df().eval("defaults = days_left <= 364")


def test_public_statistics_rank_defaults_and_predict_their_frequency(weeks):
    doomed, safe = (weeks.probability[weeks.defaults == outcome] for outcome in (True, False))
    assert mannwhitneyu(doomed, safe).statistic / len(doomed) / len(safe) > 0.85
    assert 0.5 < weeks.probability.mean() / weeks.defaults.mean() < 2


def test_public_statistics_rate_a_country_much_as_the_agencies_do(weeks):
    rated = weeks[weeks.rating_notch > 1]
    notch = rated.rating.map(RATING_NAMES.index)
    assert (notch - rated.rating_notch).abs().mean() < 1.5
    assert (notch[rated.rating_notch <= 7] >= 12).mean() < 0.02


def test_alerts_warn_of_most_defaults_with_few_false_alarms(weeks):
    assert weeks.alert[weeks.days_left.between(85, 91)].sum() >= 20
    starts = weeks.alert != weeks.alert.shift()
    starts |= (weeks.country != weeks.country.shift()) | (weeks.week.diff().dt.days > 182)
    borne_out = weeks[weeks.alert].groupby(starts.cumsum()).defaults.any()
    assert (~borne_out).sum() < 80


def test_no_troubled_country_reads_as_sound(db):
    latest = {row["country"]: row for row in records(db, "from latest_risk")}
    for country in ("HTI", "TJK", "IRQ", "TCD"):
        assert RATING_NAMES.index(latest[country]["rating_equivalent"]) <= RATING_NAMES.index("B+")
    assert latest["HTI"]["few_private_creditors"]
    assert {country for country, row in latest.items() if row["in_default"]} == {"ETH", "LBN"}
    assert latest["LKA"]["agency_rating"] == "CCC+"
    lebanon = "select distinct alert_level from alert_levels where country = 'LBN' and week"
    assert db.sql(f"{lebanon} > '2020-03-07'").fetchall() == [("distress",)]
