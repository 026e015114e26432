import io
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from sovrisk.errors import SovriskError
from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import read_file

SPELLS = """country,default_start,default_end,source
ARG,2001-11-01,2010-07-13,a study
LBN,2020-03-17,,an agency
"""
RATINGS = """country,date,agency,rating
BRA,2008-04-30,S&P,BBB-
BRA,2009-09-22,Moody's,Baa3
"""


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_file(FileSpec(path=Path("in.csv"), **options), content)


def sound(frame, *columns):
    rows = frame.loc[frame.problem.isna(), list(columns)].astype("str").fillna("")
    return [" ".join(row).strip() for row in rows.itertuples(index=False)]


def spells(content, **options):
    return sound(read(content, **options).defaults, "country", "default_start", "default_end")


def ratings(content, **options):
    return sound(read(content, **options).ratings, "country", "date", "agency", "notch")


def problems(frame):
    return frame.dropna(subset="problem").set_index("row").problem.to_dict()


def saved_as(text, form):
    table, file = pd.read_csv(io.StringIO(text)), io.BytesIO()
    dates = [name for name in table if name == "date" or name.startswith("default_")]
    table[dates] = table[dates].apply(pd.to_datetime)
    if form == "xlsx":
        table.to_excel(file, index=False, startrow=2, startcol=1)
    elif form == "parquet":
        table.to_parquet(file)
    elif form == "zip":
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("outcomes.csv", text)
    else:
        table = table.rename(columns=lambda name: name.replace("_", " ").title())
        text = table.to_csv(index=False, sep=";", date_format="%d/%m/%Y")
        return f"Credit events\n\n{text}Source: our own list\n".encode("utf-16")
    return file.getvalue()


@pytest.mark.parametrize("form", ["xlsx", "parquet", "zip", "spreadsheet text"])
def test_outcomes_are_read_from_every_format(form):
    assert spells(saved_as(SPELLS, form)) == ["ARG 2001-11-01 2010-07-13", "LBN 2020-03-17"]
    expected = ["BRA 2008-04-30 S&P 12.0", "BRA 2009-09-22 Moody's 12.0"]
    assert ratings(saved_as(RATINGS, form)) == expected


def test_a_spell_dated_by_period_covers_all_of_it():
    text = "country,default_start,default_end\nPeru,1983,1997\nEcuador,2008-11,2009-06\n"
    text += "Venezuela,2017-11-13,ongoing\n"
    expected = ["PER 1983-01-01 1997-12-31", "ECU 2008-11-01 2009-06-30", "VEN 2017-11-13"]
    assert spells(text) == expected


def test_a_bad_spell_is_named_and_the_others_are_kept():
    bad = ["ECU,soon,,", "ECU,2020-03-24,2020-13-45,", "ECU,2008-11-14,2007-01-01,"]
    bad += ["Atlantis,2001-01-01,,", "LBN,2020-03-17,2023-01-01,", "ARG,2001-11-01,2010-07-13,copy"]
    found = read(SPELLS + "\n".join(bad) + "\n").defaults
    assert sound(found, "country", "source") == ["ARG a study"]
    expected = ["two ends", "'soon'", "'2020-13-45'", "before it starts", "'Atlantis'", "two ends"]
    assert list(problems(found)) == [3, 4, 5, 6, 7, 8]
    assert all(words in why for words, why in zip(expected, problems(found).values(), strict=True))


def test_dates_that_may_have_either_order_are_refused():
    text = "country,default_start,default_end\nECU,03/04/2020,03/09/2020\n"
    with pytest.raises(SovriskError, match="--date-order"):
        read(text)
    assert spells(text, date_order="dmy") == ["ECU 2020-04-03 2020-09-03"]


def test_ratings_come_on_any_scale_and_agencies_under_any_name():
    text = """country,date,agency,rating
Argentina,2014-07-30,Standard & Poor's,SD
Argentina,2014-07-31,Moodys Investors Service,Caa1 (negative)
Argentina,2014-08-01,Morningstar DBRS,CCC (high)
Argentina,2014-08-02,FITCH RATINGS,WD
Argentina,2014-08-03,Scope,B- *-
"""
    assert sound(read(text).ratings, "agency", "notch") == [
        "S&P 0.0",
        "Moody's 5.0",
        "DBRS 5.0",
        "Fitch",
        "Scope 6.0",
    ]


def test_each_agency_may_have_a_column():
    text = "Date,S&P,Moody's\n2008-04-30,BBB-,\n2009-09-22,,Baa3\n"
    assert ratings(text, country="Brazil") == ratings(RATINGS)


def test_the_notch_serves_where_the_letters_do_not():
    text = "country,date,agency,rating,notch\n" + "".join(
        f"BRA,2020-01-{day:02},Own,{cells}\n"
        for day, cells in enumerate(["BB,10", "B,7", "4b,9", ",12", "BB,3", "4c,", "4d,30"], 1)
    )
    found = read(text, allow_partial=True).ratings
    assert sound(found, "rating", "notch") == ["BB 10.0", "B 7.0", "4b 9.0", "BBB- 12.0"]
    assert problems(found)[6] == "the rating 'BB' is not notch 3"
    assert list(problems(found)) == [6, 7, 8]


def test_notches_that_count_from_the_top_are_not_used():
    reading = read("country,date,agency,rating,notch\nCHL,2011,S&P,AA-,4\nPER,2011,S&P,BBB,9\n")
    assert sound(reading.ratings, "notch") == ["18.0", "13.0"]
    assert "were not used" in reading.notes[0]


def test_two_ratings_on_one_day_need_a_choice():
    text = RATINGS + "BRA,2008-04-30,S&P,BBB\n"
    assert list(problems(read(text).ratings)) == [2, 4]
    assert ratings(text, duplicates="last")[-1] == "BRA 2008-04-30 S&P 13.0"


def test_observations_with_a_rating_beside_them_stay_observations():
    reading = read("country,date,rating,cds_5y\nBRA,2020-01-02,BB-,101\n", unit="bp")
    assert reading.ratings.empty
    assert reading.observations.value.tolist() == [101]


def test_a_dry_run_prints_the_notches(cli):
    Path("ratings.csv").write_text(RATINGS + "BRA,2010-01-04,Fitch,NR\n")
    assert cli("ingest", "ratings.csv", "--dry-run").out.splitlines() == [
        "country,date,agency,rating,notch",
        "BRA,2010-01-04,Fitch,NR,",
        "BRA,2009-09-22,Moody's,Baa3,12",
        "BRA,2008-04-30,S&P,BBB-,12",
    ]
