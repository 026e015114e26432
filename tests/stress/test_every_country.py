"""What must hold of policies, reserves and layers for every real country.

Each is taken in its newest week, and in the one with its lowest distance.
"""

from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np
import pytest

from sovrisk import Policy, Settings, Shock, SovriskError, allocate, read_study, revalue, what_if
from sovrisk.model.shocks.factors import Exposure
from sovrisk.model.specs import BUILT_IN
from sovrisk.results.reading import read_studies
from sovrisk.warehouse import read, records

pytestmark = pytest.mark.slow

SETTINGS = Settings(
    stress={"draws": 400},
    factors={
        "vols": {"oil": 0.35, "bonds": 0.08},
        "correlations": {"oil": [1, -0.3], "bonds": [-0.3, 1]},
        "returns": {"oil": 0.12, "bonds": 0.06},
    },
)
NEED_LENDERS = ("swap", "accumulate", "swap_and_accumulate", "buyback", "fiscal_and_debt_package")


@pytest.fixture(scope="module")
def studies(world_warehouse):
    with read(world_warehouse) as db:
        newest = read_studies(db, SETTINGS)
        worst = "select country, arg_min(week, distance_to_distress) from weekly_risk group by all"
        weeks = sorted(db.sql(worst).fetchall())
        found = newest + [read_study(db, SETTINGS, country, week) for country, week in weeks]
    # The others have no week that can be computed, such as for lack of reserves.
    assert [study.country for study in newest] == [country for country, _ in weeks]
    return found


@pytest.fixture(scope="module")
def study_of_week(world_warehouse):
    def read_one(country, until=date.max):
        with read(world_warehouse) as db:
            return read_study(db, SETTINGS, country, until)

    return read_one


def case(study):
    return study.country, study.week


def rows(study, table, part, shock=None, policy=None):
    return what_if(study, shock, policy and {"policy": [policy]}, [part])[table]


def with_access(study):
    assumed = replace(study.position.assumptions, assume_market_access=True)
    return replace(study.position, assumptions=assumed)


def service(sheet):
    return float(sheet.fx_debt_short_usd + sheet.fx_interest_usd)


def test_every_table_starts_from_the_stored_verdict(studies, world_warehouse):
    query = (
        "select country, week, probability, rating, alert_level, in_default "
        "from verdicts join alert_levels using (country, week) semi join "
        "(select unnest($countries) as country, unnest($weeks) as week) using (country, week)"
    )
    countries, weeks = zip(*map(case, studies), strict=True)
    with read(world_warehouse) as db:
        found = records(db, query, countries=list(countries), weeks=list(weeks))
    stored = {(row["country"], row["week"]): row for row in found}
    assert sum(row["in_default"] for row in found) >= 10
    for study in studies:
        parts = ["scenario", "policies", "reserves", "reverse", "var"]
        tables = what_if(replace(study, past=None), parts=parts)
        today = tables["scenario_results"][0]
        (unchanged,) = [row for row in tables["policy_rankings"] if row["policy"] == "baseline"]
        (risk,) = [row for row in tables["value_at_risk"] if row["measure"].startswith("actual")]
        verdict = stored[case(study)]
        if today["in_default"]:
            every_row = [row for table in tables.values() for row in table]
            shown = [x for row in every_row for name, x in row.items() if "actual_default" in name]
            assert np.isnan(shown).all(), case(study)
            assert not any(row.get("rating_equivalent") for row in every_row), case(study)
            assert (today["alert_level"], risk["status"]) == ("distress", "in default")
            continue
        assert not verdict["in_default"], case(study)
        for row in (today, unchanged):
            assert row["rating_equivalent"] == verdict["rating"], case(study)
            assert row["alert_level"] == verdict["alert_level"], case(study)
        shown = [row["actual_default_probability"] for row in (today, unchanged)]
        shown += [tables["reserve_adequacy"][0]["actual_default_probability"], risk["baseline"]]
        assert shown == pytest.approx([verdict["probability"]] * 4), case(study)


def test_a_reverse_test_takes_the_verdict_to_its_level(studies):
    reached = 0
    for study in studies:
        for row in rows(study, "reverse_stress_tests", "reverse"):
            if row["status"] == "ok":
                after = revalue(study.position, Shock(**{row["factor"]: row["shock"]}))
                aim = row["actual_default_probability"]
                assert after.actual_default_probability == pytest.approx(aim, rel=0.01), case(study)
                reached += 1
    assert reached > len(studies)


def test_a_policy_adds_no_more_than_its_cash(studies):
    for study in studies:
        position, sheet, rng = with_access(study), study.position.sheet, study.rng("sizes")
        size = rng.uniform(0.01, 0.5) * np.fmin(sheet.reserves_usd, sheet.fx_debt_usd)
        surplus, due = rng.uniform(0, 0.05), float(sheet.fx_debt_short_usd)
        cash = {
            Policy(accumulate_usd=size): size,
            Policy(swap_usd=size): 0,
            Policy(buyback_usd=size): -size,
            Policy(primary_surplus=surplus): 10 * surplus * sheet.gdp_usd,
            Policy(foreign_maturity_years=rng.uniform(0, 10)): due,
            Policy(local_maturity_years=rng.uniform(0, 10)): 0,
            Policy(haircut=rng.uniform(0, 0.9), creditors="all"): 0,
            Policy(extension_years=rng.uniform(0, 20), creditors="all"): due,
        }
        drain = 0.0 if np.isnan(sheet.reserves_usd) else -0.5
        for shock in (Shock(), Shock(reserves=drain, depreciation=rng.uniform(0, 1))):
            before = revalue(position, shock).valuation.assets
            for policy, most in cash.items():
                try:
                    after = revalue(position, shock, policy).valuation.assets
                except SovriskError as refusal:
                    assert refusal.status.startswith(("impossible", "missing")), case(study)
                    continue
                assert after - before <= most + 1e-9 * before, (*case(study), policy)


def test_carry_is_a_real_rate(studies):
    inflated = 0
    for study in studies:
        if not study.position.evidence.in_default:
            carry = Policy(accumulate_usd=1).effect(with_access(study), Shock()).carry_usd
            yearly = carry / ((1 - 1.05**-5) / 0.05)
            assert 0 <= yearly < 0.3, case(study)
            inflated += study.position.local_rate > 0.35
    assert inflated >= 5


def test_without_lenders_nothing_is_issued_swapped_or_bought_back(studies):
    closed = 0
    for study in studies:
        evidence = study.position.evidence
        statuses = {r["policy"]: r["status"] for r in rows(study, "policy_rankings", "policies")}
        assert statuses["foreign_maturity"] == statuses["baseline"] == "ok", case(study)
        refusals = {statuses[name] for name in NEED_LENDERS}
        if evidence.in_default:
            assert refusals <= {"impossible: in default", "impossible: no currency of its own"}
        elif evidence.spread_bp >= 1000 or evidence.agency_notch <= 5:
            assert statuses["buyback"] == "impossible: shut out of markets", case(study)
            assert all(status.startswith("impossible") for status in refusals), case(study)
            closed += 1
        elif evidence.agency_notch >= 12:
            assert "impossible: shut out of markets" not in refusals, case(study)
    assert closed >= 10


def test_longer_maturities_help_where_service_exceeds_reserves(studies):
    short = [s for s in studies if service(s.position.sheet) > s.position.sheet.reserves_usd]
    assert len(short) >= 25
    for study in short:
        for years in (study.rng("years").uniform(0.1, 10), 10):
            policy = Policy(foreign_maturity_years=years)
            today, after = rows(study, "scenario_results", "scenario", policy=policy)
            assert after["distance_change"] > 0, case(study)
            assert after["debt_service_usd"] < today["debt_service_usd"], case(study)
            if not today["in_default"]:
                name = "actual_default_probability"
                assert after[name] < today[name], case(study)


@pytest.mark.parametrize("spec", ["monitor", "textbook"])
def test_they_help_under_the_implied_specs_too(studies, spec):
    positions = [replace(study.position, spec=BUILT_IN[spec]) for study in studies]
    short = [
        p for p in positions if p.baseline.converged and service(p.sheet) > p.sheet.reserves_usd
    ]
    assert len(short) >= 3
    for position in short:
        after = revalue(position, Shock(), Policy(foreign_maturity_years=10)).valuation
        assert after.distance_to_distress > position.baseline.distance_to_distress, position.week


def test_a_restructuring_gives_the_debtor_what_its_creditors_lose(studies):
    for study in studies:
        haircut = study.rng("terms").uniform(0.05, 0.8)
        cut = Policy(haircut=haircut, creditors="all")
        tables = what_if(study, None, {"deal": [cut]})
        (today, after), relief = tables["scenario_results"], tables["debt_relief"]
        debt = float(study.position.sheet.fx_debt_usd)
        assert relief[0]["claims_usd"] == pytest.approx(debt, rel=0.25), case(study)
        assert relief[0]["creditor_loss"] == pytest.approx(haircut), case(study)
        for row in relief:
            assert row["relief_usd"] == pytest.approx(haircut * row["service_before_usd"])
        assert after["distance_change"] > 0, case(study)
        if today.get("projected_debt_to_gdp"):
            assert after["projected_debt_to_gdp"] < today["projected_debt_to_gdp"], case(study)

        softer = replace(cut, extension_years=5, coupon=0.0)
        later = rows(study, "debt_relief", "relief", policy=softer)
        assert haircut < later[0]["creditor_loss"] < 1, case(study)
        assert sum(row["service_after_usd"] for row in later[:4]) == 0, case(study)


def test_every_policy_shows_in_the_projection(studies):
    projected = 0
    for study in studies:
        ranking = {row["policy"]: row for row in rows(study, "policy_rankings", "policies")}
        debt = ranking["baseline"].get("projected_debt_to_gdp")
        last = rows(study, "debt_sustainability", "sustainability")[-1]
        assert debt == last.get("debt_to_gdp"), case(study)
        if debt:
            projected += 1
            signs = {"buyback": -1, "accumulate": 1}
            if debt < 4:  # Austerity costs 0.6% of GDP for 3% saved, which a ratio of 5 undoes.
                signs["primary_surplus"] = -1
            for name, sign in signs.items():
                if "size_usd" in ranking[name]:
                    change = ranking[name]["projected_debt_to_gdp"] - debt
                    assert np.sign(change) == sign, (*case(study), name)
    assert projected > 0.8 * len(studies)


def test_adequate_reserves_are_always_given_and_meet_every_rule(studies):
    for study in studies:
        sheet = study.position.sheet
        (row,) = rows(study, "reserve_adequacy", "reserves")
        rules = [
            service(sheet),
            sheet.imports_usd / 4,
            sheet.short_term_external_debt_usd + sheet.fx_debt_short_usd,
            row.get("imf_metric_usd") or 0,
        ]
        assert row["adequate_reserves_usd"] >= np.nanmax(rules) * (1 - 1e-12), case(study)
        if np.isnan(sheet.reserves_usd):
            assert row["status"] == "missing input: reserves"
            continue
        most = 12 * sheet.reserves_usd / service(sheet)
        assert 0 <= row["months_without_rollover"] <= most * (1 + 1e-12), case(study)

        drain = Shock(reserves=-study.rng("drain").uniform(0.1, 0.9))
        (drained,) = rows(study, "reserve_adequacy", "reserves", drain)
        assert drained["gap_usd"] > row["gap_usd"], case(study)


def test_only_spare_reserves_are_invested_and_within_limits(studies):
    funds = 0
    for study in studies:
        importer = replace(study.position, exposure=Exposure({"oil": -0.1}))
        study = replace(study, position=importer)
        (row,) = rows(study, "reserve_adequacy", "reserves")
        if not row["gap_usd"] < 0:
            with pytest.raises(SovriskError, match=r"Nothing is left|Missing input: reserves"):
                allocate(study)
            continue
        for fund in (allocate(study), allocate(study, target_pd=0.9999)):
            assert fund.invested_usd == pytest.approx(-row["gap_usd"]), case(study)
            assert max(fund.weights["oil"], fund.weights["bonds"]) <= 0.25, case(study)
            assert sum(fund.weights.values()) == pytest.approx(1), case(study)
        funds += 1
    assert 30 < funds < len(studies) - 30


@pytest.mark.parametrize("spec", BUILT_IN)
def test_a_senior_claim_is_never_worth_less_per_dollar(studies, spec):
    for study in studies:
        position = replace(study.position, spec=BUILT_IN[spec])
        if not position.baseline.converged:
            continue
        first = study.rng("tranches").uniform(0.1, 0.9)
        tranches = {"foreign_tranches": {"official": first, "bonds": 1 - first}}
        study = replace(study, position=position, options=study.options.model_copy(update=tranches))
        *debts, junior = rows(study, "debt_layers", "layers")
        valued = [row for row in debts if row["status"] != "not applicable"]
        prices = [row["value_usd"] / row["barrier_usd"] for row in valued]
        assert all(1 >= senior >= below - 1e-9 for senior, below in pairwise(prices)), case(study)
        total = sum(row["value_usd"] for row in [*valued, junior])
        assert total == pytest.approx(float(position.baseline.assets)), case(study)


def test_bolivia_cannot_borrow_its_way_out(study_of_week):
    study, policy = study_of_week("BOL"), Policy(accumulate_usd=10e9)
    with pytest.raises(SovriskError, match="shut out of markets"):
        revalue(study.position, Shock(), policy)
    after = revalue(with_access(study), Shock(), policy)
    assert after.valuation.assets - study.position.baseline.assets <= 10e9
    assert study.level_at(float(after.verdict.distance)) != "normal"


def test_no_level_is_called_out_of_reach_that_only_opinions_hold_off(studies):
    for study in studies:
        for row in rows(study, "reverse_stress_tests", "reverse"):
            if row["factor"] == "reserves" and row["status"] == "out of reach":
                drained = revalue(study.position, Shock(reserves=-1)).verdict
                assert drained.stages["creditors"].distance > row["threshold"], case(study)


def test_korea_needs_more_than_a_years_service_and_pakistan_has_nothing_to_spare(study_of_week):
    (korea,) = rows(study_of_week("KOR"), "reserve_adequacy", "reserves")
    assert 100e9 < korea["adequate_reserves_usd"] < korea["reserves_usd"]
    with pytest.raises(SovriskError, match="Nothing is left to invest"):
        allocate(study_of_week("PAK", date(2023, 6, 30)))
