from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sovrisk.errors import SovriskError
from sovrisk.tasks.load import admit, withdraw_load
from tests.support import LAST_FRIDAY, query, rows, sovereign, world

MONTHS = ["2021-01-31", "2021-02-28", "2021-03-31"]


def load(run, name, frame):
    admit(run, origin="file", name=name, observations=frame)


def reserves(dates, values, **more):
    return rows("XAA", "reserves", dates, values, "usd", **more)


def current(run):
    return [value for (value,) in query(run, "select value from observations order by date")]


def test_units_are_converted_once(make_run, tmp_path):
    pd.concat(
        [
            rows("XAA", "fx_rate", "2021-01-04", 0.25, "usd_per_lcu"),
            rows("XAA", "lc_debt", "2021-01-04", 1.5, "lcu_tn"),
            rows("XAA", "reserves", "2021-01-04", 7.0, "usd_k"),
            rows("XAA", "embi", "2021-01-04", 1.83, "percent"),
            rows("XAA", "local_rate", "2021-01-04", 13.75, "percent"),
            rows("XAA", "gross_debt", "2021-01-04", 60.0, "percent_gdp"),
        ]
    ).to_parquet(tmp_path / "in.parquet", index=False)
    run = make_run(tmp_path / "in.parquet", compute=False)
    assert query(run, "select series, value, unit, source from observations order by series") == [
        ("embi", approx(183), "bp", "in.parquet"),
        ("fx_rate", 4, "lcu_per_usd", "in.parquet"),
        ("gross_debt", approx(0.6), "fraction_gdp", "in.parquet"),
        ("lc_debt", 1.5e12, "lcu", "in.parquet"),
        ("local_rate", approx(0.1375), "fraction", "in.parquet"),
        ("reserves", 7000, "usd", "in.parquet"),
    ]


def test_a_revision_supersedes_and_a_shorter_download_erases_nothing(make_run):
    run = make_run()
    load(run, "a", reserves(MONTHS, [1.0, 2.0, 3.0]))
    load(run, "b", reserves(MONTHS[1:], [2.0, 30.0]))
    assert current(run) == [1, 2, 30]
    assert query(run, "select value, load_id from observation_history where superseded") == [(3, 1)]
    assert query(run, "select rows_read, rows_added from meta.loads") == [(3, 3), (2, 1)]


def test_an_old_file_neither_adds_rows_nor_undoes_a_correction(make_run):
    run = make_run()
    load(run, "export", reserves(MONTHS[:2], [1.0, 2.0]))
    load(run, "fix", reserves(MONTHS[1], 20.0))
    load(run, "copy of export", reserves(MONTHS[:2], [1.0, 2.0]))
    assert query(run, "select count(*) from meta.loads") == [(2,)]
    load(run, "export", reserves(MONTHS, [1.0, 2.0, 3.0]))
    assert current(run) == [1, 20, 3]


def test_a_file_put_back_as_it_was_takes_effect(make_run):
    run = make_run()
    for value in (1.0, 1000.0, 1.0):
        load(run, "data", reserves(MONTHS[0], value))
    assert current(run) == [1]


def test_vintages_are_ordered_by_publication_and_not_by_load(make_run):
    run = make_run()
    load(run, "new", reserves(MONTHS[0], 2.0, available="2021-06-01"))
    load(run, "backfill", reserves(MONTHS[0], 1.0, available="2021-03-01"))
    assert current(run) == [2]
    load(run, "correction", reserves(MONTHS[0], 3.0))
    assert current(run) == [3]


def test_files_outrank_a_service_over_the_dates_that_they_span(make_run):
    run = make_run()
    load(run, "mine", reserves(MONTHS[:2], [1.0, 2.0]))
    for source, value in [("IMF", 9.0), ("WDI", 8.0)]:
        served = reserves(MONTHS, value).assign(source=source)
        admit(run, origin="service", name=source, observations=served)
    with run.connect() as db:
        feed = {"country": ["XAA"], "series": "reserves", "source": "IMF", "state": "ok"}
        run.store(db, "meta.service_feeds", feed)
    assert current(run) == [1, 2, 9]


def test_impossible_rows_are_quarantined_with_their_reason_and_the_rest_load(make_run):
    bad = {
        "above zero": rows("XBB", "fx_rate", "2021-01-04", 0.0, "usd_per_lcu"),
        "is negative": rows("XBB", "fx_debt", "2021-01-04", -1.0, "usd"),
        "finite": rows("XBB", "lc_debt", "2021-01-04", np.inf, "lcu"),
        "this unit": rows("XBB", "reserves", "2021-01-04", 1.0, "percent"),
        "unknown": rows("XBB", "gold", "2021-01-04", 1.0, "usd"),
        "alpha-3": rows("Brazil", "reserves", "2021-01-04", 1.0, "usd"),
        "future": rows("XBB", "gdp", "2201-01-04", 1.0, "usd"),
        "-100%": rows("XBB", "local_rate", "2021-01-04", -150.0, "percent"),
        "USA": rows("XBB", "vix", "2021-01-04", 20.0, "index"),
        "available before": rows("XBB", "reserves", "2021-01-04", 1.0, "usd", "2020-01-01"),
    }
    good = rows("XAA", "local_rate", MONTHS[0], -0.5, "percent")
    run = make_run(pd.concat([*bad.values(), good]), compute=False)
    reasons = query(run, "select reason from meta.quarantine order by rowid")
    assert [words in reason for words, (reason,) in zip(bad, reasons, strict=True)] == [True] * 10
    assert current(run) == [-0.005]

    load(run, "grown", pd.concat([*bad.values(), reserves(MONTHS, 1.0)]))
    assert query(run, "select count(*) from meta.quarantine") == [(10,)]


def schedule(country, principal):
    due = pd.date_range("2022-12-31", periods=len(principal), freq="YE")
    fixed = {"country": country, "as_of": pd.Timestamp("2021-12-31"), "liability": "bonds"}
    return pd.DataFrame(
        {**fixed, "due": due, "principal": principal, "interest": 1, "unit": "usd_k"}
    )


def test_a_schedule_is_replaced_or_quarantined_whole(make_run):
    first = pd.concat([schedule("XAA", [1, 2, 3]), schedule("XBB", [5, -5])])
    run = make_run(first, schedule("XAA", [1, 2]), compute=False)
    assert query(run, "select country, principal from debt_schedules order by due") == [
        ("XAA", 1000),
        ("XAA", 2000),
    ]
    assert query(run, "select country, count(*) from meta.quarantine group by 1") == [("XBB", 2)]


def test_a_run_without_exchange_rates_says_how_to_get_them(make_run):
    with pytest.raises(SovriskError, match="sovrisk init"):
        make_run(reserves(MONTHS, 1.0))


def test_a_withdrawn_load_stays_on_record_and_out_of_use(make_run):
    run = make_run()
    load(run, "right", reserves(MONTHS[:2], [1.0, 2.0]))
    load(run, "wrong", reserves(MONTHS[1:], [20.0, 3.0]))
    load(run, "late", reserves(MONTHS[2], 3.0))  # It adds nothing, since "wrong" said so.
    withdraw_load.fn(run, 2)
    assert current(run) == [1, 2]
    assert query(run, "select count(*) from meta.vintages") == [(4,)]
    load(replace(run, run_id=2), "late", reserves(MONTHS[2], 3.0))
    assert current(run) == [1, 2, 3]
    with pytest.raises(SovriskError, match="Load 2 is not"):
        withdraw_load.fn(run, 2)


def test_one_mistyped_date_does_not_date_the_run(make_run, caplog):
    slip = rows("XAA", "fx_rate", "2022-12-30", 5.0, "lcu_per_usd")
    assert str(make_run(world(sovereign(), slip)).as_of) == LAST_FRIDAY
    assert "XAA's exchange rate of 2022-12-30 (load 1) stands alone" in caplog.text
    monthly = sovereign(fx_rate=(pd.date_range("2020", "2022", freq="ME"), 5.0, "lcu_per_usd"))
    assert str(make_run(world(monthly)).as_of) == "2021-12-31"
