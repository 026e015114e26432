"""Single dates, numbers and names, and the cells that must not be guessed at."""

import pytest

from sovrisk.errors import SovriskError
from sovrisk.sources.countries import find_country

BRAZIL = {"series": "inflation", "unit": "percent", "country": "BRA"}


def table(dates=None, values=None):
    dates = dates or [f"2020-01-{day + 10}" for day in range(len(values))]
    values = values or range(2, len(dates) + 2)
    return "date;value\n" + "".join(f"{d};{v}\n" for d, v in zip(dates, values, strict=True))


@pytest.mark.parametrize(
    ("day", "spellings"),
    {
        "2019-12-31": "2019|2019Q4|2019-q4|Q4 2019|4Q19|4T2019|2019M12|2019-M12|2019-12|12/2019|"
        "201912|Dec-19|dic-19|dez/19|December 2019|2019 Dec|2019H2|2019 [YR2019]|Q4-19|2019 T4",
        "2020-02-29": "2020M02|2020M2|Feb-20|fevereiro de 2020|20200229|29.02.2020|2/29/20",
        "2022-01-03": "03-Jan-22|3 Jan 2022|Jan 3, 2022|January 3rd, 2022|03ene2022|44564|44564.0|"
        "3 de janeiro de 2022|2022/1/3|2022.01.03|2022-01-03T23:30:00-03:00|2022-01-03 00:00|"
        "Mon, 03 Jan 2022|Monday, January 3, 2022|segunda-feira, 3 de janeiro de 2022|2022-Jan-03",
        "2021-03-16": "mar, 16 mar 2021|Mar 16, 2021|16/03/2021 5:00 PM|Tue 16/03/2021|16.Mar.21",
        "1998-09-30": "Sep-98|Sept. 1998|set-98|30.Set.98|1998Q3",
    }.items(),
)
def test_dates(read, day, spellings):
    for text in spellings.split("|"):
        assert read(table([text]), **BRAZIL).values == {("BRA", day): 2}, text


@pytest.mark.parametrize(
    "text", ["2019-02-30", "2019Q5", "2019M13", "19-Dec", "2019.1", "2019/20", "2019-W05", "12", ""]
)
def test_an_unreadable_date_goes_to_quarantine(read, text):
    got = read(table(["2019-01-31", text, "2019-03-31"]), **BRAZIL)
    assert list(got.values.values()) == [2, 4]
    assert got.problems == {3: f"the date '{text}' cannot be read"}


@pytest.mark.parametrize(
    ("dates", "option", "second"),
    [
        (["01/02/2020", "01/03/2020"], "dmy", "2020-03-01"),
        (["01/02/2020", "01/03/2020"], "mdy", "2020-01-03"),
        (["19-12-05", "19-12-06"], "ymd", "2019-12-06"),
        (["13/01/2020", "02/03/2020", "01/14/2020"], "dmy", "2020-03-02"),
        (["2020-10-01", "2020-11-01", "2020-12-01", "13/01/2020"], "dmy", "2020-11-01"),
    ],
)
def test_an_open_order_of_day_and_month_needs_the_option(read, dates, option, second):
    with pytest.raises(SovriskError, match=r"in row \d.*--date-order"):
        read(table(dates), **BRAZIL)
    got = read(table(dates), date_order=option, allow_partial=True, **BRAZIL)
    assert got.values["BRA", second] == 3


def test_the_order_comes_from_another_date_or_the_heading(read):
    assert ("BRA", "2020-02-01") in read(table(["01/02/2020", "13/02/2020"]), **BRAZIL).values
    assert ("BRA", "2020-01-02") in read(table(["01/02/2020", "01/13/2020"]), **BRAZIL).values
    assert ("BRA", "2020-02-01") in read("Fecha (dd/mm/aaaa),valor\n01/02/2020,3", **BRAZIL).values


@pytest.mark.parametrize("step", [1, -1])
def test_a_mistyped_year_goes_to_quarantine(read, step):
    dates = ["2019-01-09", "2019-01-10", "2020-01-11", "2019-01-14", "2019-01-15"][::step]
    got = read(table(dates), **BRAZIL)
    assert (len(got.values), list(got.problems)) == (4, [4])


def test_periods_dated_at_their_first_day(read):
    text = table(["2019-01-01", "2019-04-01", "2019-07-01"])
    assert "--period" in read(text, **BRAZIL).notes
    ends = [day for _, day in read(text, period="quarter", **BRAZIL).values]
    assert ends == ["2019-03-31", "2019-06-30", "2019-09-30"]


@pytest.mark.parametrize(
    ("value", "spellings"),
    {
        1234567.5: "1,234,567.5|1.234.567,5|1 234 567,5|1\xa0234\xa0567.5|1'234'567.5|12,34,567.5|"
        "1.2345675E+06|1,2345675e6|+1234567.5|$1,234,567.50|R$ 1.234.567,50",
        -3.5: "-3.5|\u22123,5|\u20133.5|(3.5)|3,5-|-3.5%|(3,5 %)|- 3.5",
        0.125: "\uff10\uff0e\uff11\uff12\uff15|\u0660\u066b\u0661\u0662\u0665|"
        '0.125|0,125|.125|\'0.125|="0.125"',
        1234000: "1,234,000|1.234.000",
    }.items(),
)
def test_numbers(read, value, spellings):
    for text in spellings.split("|"):
        assert list(read(table(values=[text]), **BRAZIL).values.values()) == [value], text


def test_missing_values_are_left_out_and_other_text_goes_to_quarantine(read):
    missing = ["", ".", "..", "...", "--", "NA", "n/a", "n.d.", "#N/A N/A", "#DIV/0!", "null"]
    assert read(table(values=[1, *missing]), **BRAZIL).problems == {}
    junk = ["`", "1.2.3", "1,23,4", "12 5", "3.5~", "inf", "1e999", "0.07K", "0x10", "--3", "(-3)"]
    got = read(table(values=[*junk, 1]), **BRAZIL)
    assert (list(got.values.values()), len(got.problems)) == ([1], len(junk))


@pytest.mark.parametrize(
    ("values", "point", "comma"),
    [
        (["1,234"], 1234, 1.234),
        (["1.234", "987"], 1.234, 1234),
        (["1.234", "2.5", "2,5"], 1.234, 1234),
    ],
)
def test_an_open_decimal_mark_needs_the_option(read, values, point, comma):
    with pytest.raises(SovriskError, match=r"in row \d.*--decimal point or --decimal comma"):
        read(table(values=values), **BRAZIL)
    for mark, value in (("point", point), ("comma", comma)):
        got = read(table(values=values), decimal=mark, allow_partial=True, **BRAZIL)
        assert got.values["BRA", "2020-01-10"] == value


def test_the_decimal_mark_comes_from_another_number_or_the_separator(read):
    def first(text):
        return read(text, **BRAZIL).values["BRA", "2020-01-10"]

    assert first(table(values=["1.234", "987,5"])) == 1234
    assert first("date;close;change\n2020-01-10;1,234;0,25%") == 1.234
    assert first("date,value\n2020-01-10,1.234") == 1.234
    for text in ('date,value\n2020-01-10,"1,234"', "date,value\n2020-01-10,1.234\n2020-01-11,987"):
        with pytest.raises(SovriskError, match="--decimal"):
            first(text)


@pytest.mark.parametrize(
    ("code", "names"),
    {
        "BRA": "BRA|bra|BR|Brazil| BRASIL |BRL|USD/BRL|USDBRL Curncy|BRL=X|BR: Brazil|DEXBZUS|"
        "BRAZIL CDS USD SR 5Y D14 Corp|BRGV5YUSAC=R",
        "TUR": "Turkey|Türkiye, Republic of|Turquía|Turquia|TRY",
        "KOR": "Korea, Rep.|Corea del Sur|Coreia do Sul|South Korea",
        "ZAF": "Sudáfrica|África do Sul|REPSOU CDS USD SR 5Y D14 Corp|SOAF",
        "COD": "Congo, Dem. Rep.|Congo, Dem. Rep. of the",
        "COG": "Congo, Rep.|Republic of Congo",
        "DOM": "REP DOM|República Dominicana",
        "DMA": "Dominica",
        "EGY": "Egypt, Arab Rep.|Egipto|Egito",
        None: "South Asia|World|LATINO|Global|Euro area|EUR|USD|TRL|RD-LATINO|Brazl|GE CDS|Total|"
        "Curaçao and Sint Maarten|Latin America & Caribbean|Africa|America|Republic|",
    }.items(),
)
def test_countries(code, names):
    assert {name: find_country(name) for name in names.split("|")} == dict.fromkeys(
        names.split("|"), code
    )
