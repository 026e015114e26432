"""What is declared is obeyed or refused, and a printed description reads the next download."""

import shlex
import tomllib
from pathlib import Path

import pytest
from pytest import approx

from sovrisk.errors import SovriskError
from sovrisk.settings import load_settings
from sovrisk.sources.files import read_file

READ_TWICE = True
FX = {"series": "fx_rate", "unit": "lcu_per_usd", "country": "PER"}
FLAGS = "--series fx_rate --unit lcu_per_usd --country PER"
MARCH = "Daily rates\n\nFecha;Compra;Venta;Nota\n28/03/2022;3,71;3,72;x\n29/03/2022;3,73;3,74;\n"
APRIL = "Daily rates\n\nFecha;Compra;Venta;Nota\n04/04/2022;3,641;3,652;\n05/04/2022;3,663;3,674;\n"


@pytest.fixture
def next_download(cli):
    """Read a text under the description that was printed for March's file."""
    Path("in.csv").write_text(MARCH)
    printed = cli("ingest", "in.csv", "--describe", "--column", "Venta", *FLAGS.split())
    Path("sovrisk.toml").write_text(printed.out)

    def read_saved(text):
        Path("in.csv").write_text(text)
        return read_file(*load_settings().files)

    return read_saved


def test_the_block_holds_the_guesses_and_the_unused_columns(next_download):
    (block,) = tomllib.loads(Path("sovrisk.toml").read_text())["files"]
    assert block == FX | {
        "path": "in.csv",
        "kind": "observations",
        "heading_rows": "3",
        "column": "Venta",
        "date_column": "Fecha",
        "unused": ["Compra", "Nota"],
        "date_order": "dmy",
        "decimal": "comma",
    }
    assert not Path("sovrisk.duckdb").exists()


def test_a_saved_description_reads_what_could_not_be_guessed(next_download):
    reading = next_download(APRIL)
    assert (list(reading.records.value), reading.notes) == ([3.652, 3.674], [])
    assert list(reading.records.date.dt.day) == [4, 5]


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        ("Venta", "Medio", "no column 'Venta'"),
        ("Fecha", "Día hábil", "no column 'Fecha'"),
        ("Daily rates", "Daily rates\nSoles\nProvisional", "'Fecha' has moved"),
        ("Daily rates\n", "", "'Fecha' has moved"),
        ("05/04/2022", "04/25/2022", "contradicts --date-order dmy"),
        (",674", ".67", "contradicts --decimal comma"),
        ("Daily rates", "Soles per euro", "against the euro"),
    ],
)
def test_a_change_that_matters_is_refused(next_download, old, new, change):
    with pytest.raises(SovriskError, match=change):
        next_download(APRIL.replace(old, new))


def test_other_changes_of_columns_are_noted(next_download):
    reading = next_download(APRIL.replace("Compra", "Apertura"))
    assert list(reading.records.value) == [3.652, 3.674]
    assert "unused columns 'Compra'" in reading.notes[0] and "'Apertura'" in reading.notes[1]


def test_a_new_column_unsettles_those_named_by_letter(read):
    with pytest.raises(SovriskError, match="by letter may have moved"):
        read("2022-03-14,220,3.71,3.72\n", column="C", unused=["B"], **FX)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("a,b\nsource,bank\nDate,x\n2022-03-14,3.71\n", "--heading-rows 3"),
        ("Day,x\n2022073,3.71\n", "--date-format %Y%j"),
        ("When,x\n220314,3.71\n", "--date-format %y%m%d --date-column When"),
        (
            "Date,x\n2022-03-14,3.71\n2022-03-15,-999.0\n2022-03-16,x\n",
            "--missing -999 --missing x",
        ),
        ("Date,x\n2022-03-14 ~,3.71 ~\n", "--footnotes ~"),
        ("Date,Pérou SA,Other\n2022-03-14,3.71,9\n", "--aliases 'Pérou SA=PER'"),
        ("Date,Lot,x\n2022-03-14,100,371\n", "--role nominal=Lot"),
        ("Date,Close,x\n2022-03-14,9,3.71\n", "--unused Close"),
        ("Y,M,D,x\n2022,3,14,3.71\n", "--date-column Y --role month=M --role day=D --column x"),
        ("Date,USD,EUR,PEN\n2022-03-14,1.25,1.2,4.6375\n", "--base-currency GBP"),
        ("Date,USD,EUR\n2022-03-14,3.71,4.1\n", "--base-currency PEN"),
        (
            "Date,k,x\n2022-03-14,a,3.71\n2022-03-14,b,3.71\n2022-03-14,c,9\n",
            "--where k=a --where k=b",
        ),
        ("Rate,2022-03-14\nx,3.71\n", "--dates-across --heading-rows 1"),
    ],
    ids=lambda value: value if value.startswith("--") else "",
)
def test_each_flag_is_obeyed(cli, text, flags):
    Path("in.csv").write_text(text, encoding="utf-8")
    done = cli("ingest", "in.csv", "--dry-run", *shlex.split(f"{FLAGS} {flags}"))
    assert done.code == 0, done.err
    (row,) = (line.split(",") for line in done.out.splitlines()[1:])
    assert (row[1], float(row[3])) == ("2022-03-14", approx(3.71))


def test_roles_describe_ratings_and_schedules_in_any_words(reading):
    roles = {"country": "Kraj2", "agency": "Kto", "rating": "Ocena"}
    rated = reading("Kraj2,Kiedy,Kto,Ocena\nPoland,2016-01-15,S&P,BBB+\n", role=roles).ratings
    assert list(rated.notch) == [14]
    names = ["as_of", "liability", "due", "principal", "interest"]
    text = "Stan,Dług,Termin,Kapitał,Odsetki\n2024-12-31,bonds,2025-12-31,90,4\n"
    roles = dict(zip(names, text.partition("\n")[0].split(","), strict=True))
    payments = reading(text, role=roles, country="POL", unit="usd_mn").schedules
    assert payments[["principal", "interest"]].to_numpy().tolist() == [[90, 4]]


def test_a_schedule_keeps_its_day_of_publication(reading):
    text = "country,as_of,liability,due,principal,interest,unit,available\n"
    text += "PER,2023,bonds,2025,90,4,usd_mn,2024-12-03\nCHL,2023,bonds,2025,90,4,usd_mn,soon\n"
    payments = reading(text).schedules
    assert str(payments.available[0].date()) == "2024-12-03"
    assert payments.problem.dropna().tolist() == ["available 'soon' is not a date"]


def test_a_fiscal_year_end_moves_yearly_dates(read):
    got = read("Date,x\n2021-07-01,3.71\n", period="year", fiscal_year_end=6, **FX)
    assert got.values == {("PER", "2022-06-30"): 3.71}


@pytest.mark.parametrize(
    ("text", "options", "refusal"),
    [
        ("Date,x\n2022-03,3.71\n2022-04,3.72\n", FX | {"fiscal_year_end": 6}, "--fiscal-year-end"),
        ("Date,x\n2022-03-14,3.71\n", FX | {"sheet": "Data"}, "no sheet 'Data'"),
        ("Date,x\n2022-03-14,3.71\n", FX | {"role": {"agency": "A"}}, "--role agency"),
        ("Date,x\n14/03/2022,3.71\n", FX | {"date_format": "%d.%m.%y"}, "dates"),
        ("Date,x\n2022-03-14,3.71\n", FX | {"base_currency": "EUR"}, "dollar in EUR"),
        ("Item,2021,2022\nx,3.7,3.8\n", FX | {"column": "Item"}, "in place of --column"),
        ("Item,2021\nx,3.7\n", FX | {"date_column": "Item"}, "no row can be used"),
        ("country,date,rating\nPER,2021,BBB\n", {"unit": "bp"}, "--unit"),
        ("country,default_start\nPER,1983\n", {"date_column": "When"}, "no column 'When'"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_cannot_be_obeyed_is_refused(read, text, options, refusal):
    with pytest.raises(SovriskError, match=refusal):
        read(text, **options)
