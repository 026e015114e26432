"""No file is loaded in part, or from rows of several sorts, without the user's word."""

import pytest

from sovrisk.errors import SovriskError

RESERVES = {"series": "reserves", "unit": "usd_mn", "country": "LKA"}
RATINGS = """Country,Date,Agency,Rating,Clase,Outlook
Paraguay,2018-12-11,Fitch,BB+,{0},Stable
Paraguay,{2},Fitch,B,{1},
Paraguay,2021-11-24,Fitch,BB+,{0},Positive
"""


@pytest.mark.parametrize(
    "text",
    [
        "Date,Total\n2021,7.5\n2022,8.5\n2023,9.5 ~\n",
        "Date,Total\n2023,9.5 ~\n2022,8.5\n2021,7.5\n",
        "Date,Total\n2021,7.5\n2022,8.5\nJan-Sep 2023,9.5\n",
        "Date,Total\n2023 (Jan-Sep),9.5\n2022,8.5\n2021,7.5\n",
        "Item,2021,2022,2023 (Jan-Sep)\nTotal,7.5,8.5,9.5\n",
        "Date,Total\n2021,7.5\n2022,8.5\n2023,see note\n2024,see note\n2025,see note\n",
    ],
    ids=["value", "newest first", "date", "date first", "heading", "words"],
)
def test_dropping_the_newest_values_needs_consent(read, text):
    with pytest.raises(
        SovriskError, match=r"LKA reserves would end on 2022-12-31.*--allow-partial"
    ):
        read(text, **RESERVES)
    got = read(text, allow_partial=True, **RESERVES)
    assert sorted(got.values.values()) == [7.5, 8.5] and got.problems


def test_an_older_bad_value_only_goes_to_quarantine(read):
    assert list(read("Date,Total\n2021,7.5 ~\n2022,8.5\n", **RESERVES).problems) == [2]


def test_the_input_format_bears_a_stray_row_but_not_a_lost_end(read):
    rows = [f"LKA,{2020 + i},reserves,9{'~' * bool(i)},usd_mn\n" for i in range(4)]
    assert len(read("country,date,series,value,unit\n" + "".join(rows[:3])).problems) == 2
    with pytest.raises(SovriskError, match="--allow-partial"):
        read("country,date,series,value,unit\n" + "".join(rows))


def test_an_unreadable_newest_rating_does_not_leave_the_old_one_standing(reading):
    with pytest.raises(SovriskError, match="GHA Fitch would end on 2021-06-22"):
        reading("Country,Date,Fitch\nGhana,2021-06-22,B\nGhana,2022-01-14,B minus\n")


@pytest.mark.parametrize("duplicates", [None, "last", "quarantine"])
@pytest.mark.parametrize("labels", [("gross", "net"), ("1", "2"), ("", "net")])
def test_a_column_that_separates_conflicting_values_is_named(read, duplicates, labels):
    rows = [
        f"{y},{label},{y - 2010 + i}.5\n" for y in (2021, 2022) for i, label in enumerate(labels)
    ]
    text, options = "Year,Basis,Value\n" + "".join(rows), RESERVES | {"duplicates": duplicates}
    with pytest.raises(SovriskError, match=f"differ in 'Basis'.*Basis={labels[0]}.*={labels[1]}"):
        read(text, **options)
    assert list(read(text, where={"Basis": labels[0]}, **options).values.values()) == [11.5, 12.5]


def test_duplicates_settle_rows_that_no_label_separates(read):
    text = "No,Date,Time,Status,Value\n1,2022-03-14,10:00,first,7.5\n2,2022-03-14,16:00,final,8.5\n"
    got = read(text, duplicates="last", unused="Status", **RESERVES)
    assert list(got.values.values()) == [8.5]


@pytest.mark.parametrize(
    "cells",
    [
        ("Largo plazo", "Corto plazo", "2019-05-06"),
        ("Foreign currency", "Local currency", "2019-05-06"),
        ("LTFC", "LTLC", "2019-05-06"),
        ("LT", "ST", "2019-05-06"),
        ("Kind one", "Kind two", "2018-12-11"),
    ],
    ids=lambda cells: cells[1],
)
def test_ratings_of_several_sorts_are_refused_by_their_column(reading, cells):
    text = RATINGS.format(*cells)
    with pytest.raises(SovriskError, match=f"'Clase'.*Clase={cells[0]}.*Clase={cells[1]}"):
        reading(text, duplicates="last")
    assert list(reading(text, where={"Clase": cells[0]}).ratings.rating) == ["BB+", "BB+"]


@pytest.mark.parametrize("label", ["St. Lucia", "Domestic politics"])
def test_other_words_do_not_make_a_rating_local_or_short(reading, label):
    assert len(reading(RATINGS.format(label, "Growth", "2019-05-06")).ratings) == 3


def test_two_actions_of_one_day_may_differ_in_their_outlook(reading):
    text = RATINGS.format("LT", "LT", "2018-12-11")
    assert list(reading(text, duplicates="last").ratings.rating) == ["B", "BB+"]


@pytest.mark.parametrize(("count", "offered"), [(20, 20), (70, 0)])
def test_a_suggestion_lists_every_candidate_or_none(read, count, offered):
    labels = ["Penal repo rate", *(f"Window {number}x" for number in range(count - 1))]
    across = f"Date,{','.join(labels)}\n2022-03-14{',7.5' * count}\n"
    down = "Item,2021,2022\n" + "".join(f"{label},7.5,8.5\n" for label in labels)
    for text, option in ((across, '--column "'), (down, '--where "')):
        with pytest.raises(SovriskError) as refusal:
            read(text, series="local_rate", unit="percent", country="LKA")
        assert str(refusal.value).count(option) == offered
