import duckdb
import mpmath
import numpy as np
import pandas as pd
import pytest

from sovrisk.model.calibration import calibrate
from sovrisk.model.merton import price
from sovrisk.warehouse.schema import migrate

#: The macros' columns, and the model's names for them.
COLUMNS = {
    **{name: name for name in ("distance_to_distress", "default_probability", "spread_bp")},
    **{f"{name}_usd": name for name in ("expected_loss", "risky_debt", "assets")},
    "lcl_usd": "junior_claim",
    "asset_vol": "asset_vol",
}


@pytest.fixture(scope="module")
def db():
    with duckdb.connect() as db:
        migrate(db)
        yield db


def test_the_normal_distribution_against_mpmath(db):
    points = db.sql("select x, normal_cdf(x) from (select range / 40 as x from range(-1480, 360))")
    with mpmath.workdps(40):
        assert max(abs(got / mpmath.ncdf(x) - 1) for x, got in points.fetchall()) < 1e-12
    ends = "select normal_cdf(x) from unnest(['-inf'::double, -1e3, 1e3, 'inf'::double, null]) t(x)"
    assert db.sql(ends).fetchall() == [(0,), (0,), (1,), (1,), (None,)]


@pytest.mark.parametrize(
    ("macro", "model"), [("merton_price", price), ("merton_calibrate", calibrate)]
)
def test_the_macros_agree_with_the_model(db, macro, model):
    random, n = np.random.default_rng(0), 1000
    barrier = 10 ** random.uniform(0, 12, n)
    # The columns are named like the macros' own, which must not capture them.
    cases = pd.DataFrame(
        {
            "a": barrier * np.exp(random.uniform(-3, 3, n)),
            "v": random.uniform(0.02, 1.5, n),
            "strike": barrier,
            "rate": random.uniform(-0.01, 0.08, n),
            "t": random.choice([1, 3, 5], n),
        }
    ).sort_values("a")
    db.register("cases", cases)
    got = db.sql(f"select m.* from cases, {macro}(a, v, strike, rate, t) m order by cases.a").df()
    expected = model(*cases.to_numpy().T)
    for column, name in COLUMNS.items():
        np.testing.assert_allclose(got[column], getattr(expected, name), rtol=1e-7, atol=1e-200)


def test_calibration_reproduces_the_example_of_matlabs_mertonmodel(db):
    query = "select assets_usd, asset_vol from merton_calibrate(2.6406e7, 0.7103, 4e7, 0.05, 1)"
    assert db.sql(query).fetchall()[0] == pytest.approx((6.4210e7, 0.3010), rel=2e-4)


@pytest.mark.parametrize("macro", ["merton_price", "merton_calibrate"])
def test_an_impossible_input_gives_nulls_and_spares_the_other_rows(db, macro):
    good = [100.0, 0.4, 75.0, 0.05, 1.0]
    bad = [
        [*good[:i], value, *good[i + 1 :]]
        for i in range(5)
        for value in (np.nan, np.inf, *((0.0, -1.0) if i != 3 else ()))
    ]
    db.register("cases", pd.DataFrame([good, *bad], columns=list("pqrsu")).reset_index())
    got = db.sql(f"select m.* from cases, {macro}(p, q, r, s, u) m order by index").df()
    assert list(got.notna().sum(axis=1)) == [len(COLUMNS)] + [0] * len(bad)
