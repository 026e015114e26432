"""What must hold of the projection for every real country, and how well it has fared.

Each country is taken in its newest week, and in the one with its lowest distance.
"""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from research import fit_debt_fan, score_debt_risk
from sovrisk import Settings, Shock, read_study, what_if
from sovrisk.errors import Unavailable
from sovrisk.model.outlook.analysis import analyse
from sovrisk.model.outlook.baseline import Prospects
from sovrisk.model.outlook.fan import score
from sovrisk.model.outlook.fitted import SCORES, SHAPES
from sovrisk.model.outlook.projection import project
from sovrisk.model.shocks.shock import NO_SHOCK
from sovrisk.report.baseline_workbook import write_baseline
from sovrisk.results.reading import read_studies
from sovrisk.results.tables.debt_projections import lines_of
from sovrisk.sources.baselines import read_baseline
from sovrisk.warehouse import read

pytestmark = pytest.mark.slow

SETTINGS = Settings(stress={"draws": 400})
LEVELS = ["low", "moderate", "high"]
BAD_NEWS = {
    "depreciation": 1,
    "growth": -0.1,
    "primary_balance": -0.05,
    "dollar_rate": 0.05,
    "local_rate": 0.2,
    "contingent_liabilities": 0.5,
    "reserves": -1,
}


def has_projection(study):
    try:
        return bool(study.projection_inputs)
    except Unavailable as reason:
        assert reason.status.startswith("missing input"), study.country
        return False


@pytest.fixture(scope="module")
def db(world_warehouse):
    with read(world_warehouse) as connection:
        yield connection


@pytest.fixture(scope="module")
def studies(db):
    """Each week with its official baseline, and again by the rule."""
    worst = "select country, arg_min(week, distance_to_distress) from weekly_risk group by all"
    found = read_studies(db, SETTINGS)
    found += [read_study(db, SETTINGS, *each) for each in sorted(db.sql(worst).fetchall())]
    found += [replace(study, prospects=Prospects()) for study in found if study.prospects.editions]
    found = list(filter(has_projection, found))
    assert len({study.country for study in found}) >= 90
    return found


def case(study):
    return study.country, study.week, study.projection_inputs.basis


def outlook(study, shock=NO_SHOCK):
    return analyse(study.projection_inputs, study.debt_thresholds, shock)


def sustainability(study, shock=None):
    return pd.DataFrame(what_if(study, shock, parts=["sustainability"])["debt_sustainability"])


def test_the_accounts_add_up_under_any_shock(studies):
    for study in studies:
        sizes = study.rng("accounts").uniform(-0.5, 1, len(BAD_NEWS)) * list(BAD_NEWS.values())
        path = project(study.projection_inputs, Shock(**dict(zip(BAD_NEWS, sizes, strict=True))))
        changes = np.diff(path.debt, prepend=path.inputs.debt)
        assert sum(path.causes) == pytest.approx(changes, abs=1e-9), case(study)
        assert np.all((path.local_debt >= 0) & (path.foreign_debt >= 0)), case(study)
        repaid = sum(each.principal_usd.sum() for each in path.creditors if each.is_assumed)
        assert repaid <= path.inputs.foreign_debt_usd * (1 + 1e-9), case(study)


def test_the_path_starts_from_the_debt_that_the_distance_reads(studies):
    for study in studies:
        sheet = study.position.sheet
        foreign = sheet.fx_debt_usd + sheet.fx_linked_debt_usd
        ratios = [sheet.gross_debt, foreign / sheet.gdp_usd]
        ratios.append((foreign + sheet.lc_debt_usd) / sheet.gdp_usd)
        assert study.projection_inputs.debt == pytest.approx(np.nanmax(ratios)), case(study)


def test_it_follows_the_weo_but_for_the_exchange_rate_since(studies, reference_data):
    files = [reference_data / name / "outlook/projections.parquet" for name in ("wide", "world")]
    printed = pd.concat(map(pd.read_parquet, files)).query("series == 'gross_debt'")
    printed = printed[pd.to_datetime(printed.available) == "2025-10-14"]
    printed = printed.set_index(["country", pd.to_datetime(printed.date).dt.year]).value / 100
    gaps = []
    for study in studies:
        inputs = study.projection_inputs
        is_newest = study.week == date(2025, 12, 26) and inputs.basis == "official"
        if is_newest and study.country in printed.index:
            official = printed[study.country].reindex(inputs.periods.years).to_numpy()
            gaps.append(np.nanmax(np.abs(project(inputs).debt - official)))
    assert len(gaps) > 60
    assert np.median(gaps) < 0.005
    assert max(gaps) < 0.05


def test_nothing_published_later_is_read(studies):
    for study in studies:
        assert all(each.available <= study.week for each in study.prospects.editions), case(study)
        if study.week < date(2022, 12, 6):  # The first edition of the schedules.
            assert not study.prospects.payments, case(study)


def test_by_the_rule_inflation_fades(studies):
    for study in studies:
        inputs = study.projection_inputs
        if not study.prospects.editions:
            assert np.all(np.diff(inputs.baseline.inflation.clip(0.02)) < 1e-12), case(study)
            assert inputs.baseline.inflation[-1] < 0.2, case(study)


def test_the_fan_is_ordered_and_widens(studies):
    for study in studies:
        fan = outlook(study).fan.percentiles
        assert np.all(np.diff(fan, axis=1) >= 0), case(study)
        assert np.all(np.diff(fan[:, -1] - fan[:, 0]) > 0), case(study)


def test_bad_news_never_lowers_the_debt_or_its_risk(studies):
    for study in studies:
        rng = study.rng("bad news")
        name = str(rng.choice(list(BAD_NEWS)))
        shock = Shock(**{name: BAD_NEWS[name] * rng.uniform(0.1, 1)})
        calm, shocked, where = outlook(study), outlook(study, shock), (*case(study), name)
        assert np.all(shocked.path.debt >= calm.path.debt - 1e-9), where
        assert np.all(shocked.fan.median >= calm.fan.median - 1e-9), where
        assert LEVELS.index(shocked.risk.level) >= LEVELS.index(calm.risk.level), where
        assert shocked.stabilising_balance >= calm.stabilising_balance - 1e-6, where


def test_high_risk_and_default_are_never_sustainable(studies):
    for study in studies:
        first = sustainability(study).iloc[0]
        is_high = first.debt_risk_score >= 1 or study.position.evidence.in_default
        assert (first.debt_risk == "high") == is_high, case(study)
        assert first.sustainable != is_high, case(study)
        assert first.debt_risk_reasons.startswith(first.debt_risk.capitalize()), case(study)
        assert "nan" not in first.debt_risk_reasons.replace("financing", ""), case(study)


def test_every_workbook_gives_its_projection_back(studies, tmp_path):
    for study in studies[::4]:
        path = project(study.projection_inputs)
        write_baseline(tmp_path / "own.xlsx", study.country, path.inputs, lines_of(path), [])
        own = read_baseline(tmp_path / "own.xlsx", study.country)
        again = replace(study, prospects=replace(study.prospects, own=own))
        assert project(again.projection_inputs).debt == pytest.approx(path.debt), case(study)


@pytest.mark.parametrize(
    ("country", "day"),
    [
        ("LKA", date(2021, 12, 31)),
        ("ZMB", date(2019, 12, 31)),
        ("EGY", date(2023, 6, 30)),
        ("PAK", date(2023, 6, 30)),
        ("ARG", date(2018, 9, 28)),
    ],
)
def test_debt_risk_was_high_in_known_crises(db, country, day):
    assert outlook(read_study(db, SETTINGS, country, day)).risk.level == "high"


def test_brazil_and_mongolia_are_sustainable_unless_debt_soars(db):
    brazil, mongolia = (read_study(db, SETTINGS, code) for code in ("BRA", "MNG"))
    for study in (brazil, mongolia, replace(mongolia, prospects=Prospects())):
        assert sustainability(study).sustainable.all(), study.country
    assert not sustainability(brazil, Shock(contingent_liabilities=0.5)).sustainable.any()


def test_the_fan_holds_with_countries_left_out(reference_data):
    shapes, scores = fit_debt_fan.measure(fit_debt_fan.read_cases(reference_data / "wide/annual"))
    for (basis, years), shape in shapes.items():
        scored = scores["countries left out", basis, years]
        assert (SHAPES[basis][years - 1], SCORES[basis][years - 1]) == (shape, scored)
        if years in (3, 5):
            assert 0.05 <= scored.share_below + scored.share_above <= 0.15
            assert max(scored.share_below, scored.share_above) <= 0.08
            assert scored.median_error < scored.no_change_error


def test_the_stored_score_of_the_loaded_editions(db):
    scores = db.sql("from debt_fan_scores where sample = 'loaded' and horizon_years in (3, 5)").df()
    assert len(scores) == 2
    assert scores.share_inside.between(0.85, 0.95).all()
    assert (scores.median_error < scores.no_change_error).all()


def test_debt_risk_agrees_with_the_official_ratings(db, reference_data):
    ratings = reference_data / "wide/annual/debt_distress_ratings.csv"
    cases = score_debt_risk.read_cases(db, ratings)
    assert len(cases) > 500
    assert score_debt_risk.areas(cases, "score")[0] >= 0.76


@pytest.mark.parametrize("years", [3, 5])
def test_the_rules_fan_holds_on_a_warehouse_without_projections(wide_warehouse, years):
    fans, figures = [], []
    with read(wide_warehouse) as db:
        query = "select (country, year(date)), value from observations where series = 'gross_debt'"
        outcomes = dict(db.sql(query).fetchall())
        for year in range(2006, 2020, 2):
            for study in filter(
                has_projection, read_studies(db, SETTINGS, until=date(year, 6, 30))
            ):
                if study.week.year == year and (study.country, year + years - 1) in outcomes:
                    found = outlook(study)
                    fans.append(found.fan.percentiles[years - 1])
                    outcome = outcomes[study.country, year + years - 1]
                    figures.append((found.path.inputs.debt, found.path.debt[years - 1], outcome))
    scored = score(np.array(fans), *np.transpose(figures))
    assert scored.cases > 200
    assert 0.05 <= scored.share_below + scored.share_above <= 0.15, scored
    assert max(scored.share_below, scored.share_above) <= 0.08, scored
    if years == 5:  # At three years it does not, as docs/method/debt-projection.md says.
        assert scored.median_error < scored.no_change_error, scored
