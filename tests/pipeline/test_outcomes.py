from pathlib import Path

from sovrisk.settings.files import FileSpec
from sovrisk.tasks.load import ingest_files, withdraw_load
from tests.support import query, sovereign, world

SPELLS = "country,default_start,default_end\n"
RATINGS = "country,date,agency,rating\n"


def saved(name, text):
    Path(name).write_text(text)
    return Path(name)


def test_a_week_knows_only_the_outcomes_up_to_its_friday(make_run):
    ratings = RATINGS + "XAA,2021-01-08,S&P,BBB\nXAA,2021-01-16,Moody's,Ba1\n"
    ratings += "XAA,2021-01-25,Fitch,BB\nXAA,2021-02-01,S&P,NR\nXAA,2021-02-08,Fitch,RD\n"
    spells = SPELLS + "XAA,2021-02-06,2021-02-19\nXAA,2021-12-20,\n"
    run = make_run(
        world(sovereign(), sovereign("XBB")), saved("r.csv", ratings), saved("d.csv", spells)
    )
    weeks = "from weekly_outcomes where country = 'XAA' and"
    assert query(
        run,
        f"select round(rating_notch, 2), agency_rating {weeks} "
        "week between '2021-01-01' and '2021-02-12' order by week",
    ) == [
        (None, None),
        (13, "BBB"),
        (13, "BBB"),
        (12, "BBB-"),
        (11.33, "BB+"),
        (10.5, "BB"),
        (5.5, "CCC+"),
    ]
    in_default = query(run, f"select week::varchar {weeks} in_default order by week")
    assert in_default == [("2021-02-12",), ("2021-02-19",), ("2021-12-24",), ("2021-12-31",)]
    other = "select distinct rating_notch, in_default from weekly_outcomes where country = 'XBB'"
    assert query(run, other) == [(None, False)]


def test_a_default_rating_is_a_default_even_without_a_spell_if_the_others_are_as_low(make_run):
    ratings = RATINGS + "XAA,2021-01-08,S&P,SD\nXAA,2021-01-08,Fitch,B-\n"
    ratings += "XAA,2021-02-01,Fitch,CC\nXAA,2021-02-15,S&P,CCC\n"
    run = make_run(world(sovereign()), saved("r.csv", ratings))
    weeks = "select week::varchar, in_default_spell from weekly_outcomes where in_default"
    assert query(run, f"{weeks} order by week") == [("2021-02-05", False), ("2021-02-12", False)]


def test_a_later_load_revises_outcomes_and_can_be_withdrawn(make_run):
    run = make_run(
        saved("d.csv", SPELLS + "ARG,2001-11-01,\nECU,2008-11-14,2009-09-04\n"),
        saved("r.csv", RATINGS + "ARG,2001-11-06,S&P,CC\nARG,2001-11-06,Fitch,C\n"),
        compute=False,
    )

    def current():
        spells = "select default_start::varchar, default_end::varchar from default_spells"
        return query(run, f"{spells} order by 1"), query(
            run, "select notch from ratings order by 1"
        )

    before = current()
    revisions = [
        saved("d2.csv", SPELLS + "ARG,2001-12-23,2005-06-10\nECU,2020-03-24,\n"),
        saved("r2.csv", RATINGS + "ARG,2001-11-06,S&P,SD\nARG,2001-11-06,Fitch,C\n"),
    ]
    ingest_files.fn(run, [FileSpec(path=path) for path in revisions * 2])
    assert current() == (
        [("2001-12-23", "2005-06-10"), ("2008-11-14", "2009-09-04"), ("2020-03-24", None)],
        [(0,), (1,)],
    )
    assert query(run, "select list(rows_added order by load_id) from meta.loads") == [
        ([2, 2, 2, 1],)
    ]
    withdraw_load.fn(run, 3)
    withdraw_load.fn(run, 4)
    assert current() == before


def test_impossible_outcomes_go_to_quarantine(make_run):
    run = make_run(
        saved("d.csv", SPELLS + "ARG,2101-11-01,\nECU,2008-11-14,2009-09-04\n"),
        saved("r.csv", RATINGS + "ARG,2001-11-06,S&P,A-1+\nARG,2001-11-06,Fitch,C\n"),
        compute=False,
    )
    spell, rating = query(run, "select series, row_number, reason from meta.quarantine order by 1")
    assert spell == ("default_spell", 2, "the date is in the future, or before 1800")
    assert rating[:2] == ("rating", 2)
    assert "'A-1+' is on no known long-term scale" in rating[2]
    assert query(run, "select country from default_spells") == [("ECU",)]
    assert query(run, "select agency from ratings") == [("Fitch",)]
