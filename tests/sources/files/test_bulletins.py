"""Invented figures in the shapes of statistical bulletins, rating histories and default lists."""

import json
from datetime import date

import pytest
from pytest import approx

from sovrisk.errors import SovriskError

READ_TWICE = True
FX = {"series": "fx_rate", "unit": "lcu_per_usd"}
RESERVES = {"series": "reserves", "unit": "usd_mn", "country": "PAK"}
RATE = {"series": "local_rate", "unit": "percent", "country": "GHA"}


def by_day(got):
    assert not got.problems
    return {day: value for (_, day), value in got.values.items()}


def listed(frame, *columns):
    rows = frame.loc[frame.problem.isna(), list(columns)].astype("str").fillna("open")
    return sorted(" ".join(row) for row in rows.itertuples(index=False))


def test_footnote_marks_come_off_values(read):
    cells = ["9,150.5 (b)", "9150.5*", "9150.5 2/", "9150.5 p", "9150.5(P)", "9150.5¹", "r 9150.5"]
    cells += ["9150.5 [3]", "9150.5 (prov.)", "9150.5†", "9150.5 (a)(b)", "9150.5 p/", "9 150.5 R"]
    got = read(
        "Year;Total\n" + "".join(f"{2000 + i};{c}\n" for i, c in enumerate(cells)), **RESERVES
    )
    assert list(by_day(got).values()) == [9150.5] * len(cells)
    assert "'(b)', '*'" in got.notes


def test_text_among_a_workbooks_numbers_takes_their_size(read, xlsx):
    for real, expected in ((8900, 9150), (8.9, 9.15)):
        content = xlsx([["Year", "Total"], [2021, real], [2022, "9,150 (a)"]])
        assert by_day(read(content, **RESERVES))["2022-12-31"] == expected


@pytest.mark.parametrize(
    ("label", "day"),
    [
        ("27.09.2021 (close of business)", "2021-09-27"),
        ("27.09.2021 - end of day", "2021-09-27"),
        ("Sep-21 (p)", "2021-09-30"),
        ("Sep 2021 1/", "2021-09-30"),
        ("End-Sep 2021*", "2021-09-30"),
        ("2021Q3 P", "2021-09-30"),
        ("2021 (Sep)", "2021-09-30"),
        ("2021e", "2021-12-31"),
    ],
)
def test_remarks_come_off_dates(read, label, day):
    for layout in ("Date,Rate\n2020-12-31,14.5\n{},13.5\n", "Item,2020-12-31,{}\nRate,14.5,13.5\n"):
        assert by_day(read(layout.format(label), **RATE)) == {"2020-12-31": 14.5, day: 13.5}


@pytest.mark.parametrize("label", ["2022 (Proj.)", "2022f", "Average 2021", "% change 2021"])
def test_a_forecast_or_a_summary_is_no_period(read, label):
    for layout in ("Year,Rate\n2020,14\n2021,13\n{},9\n", "Item,2020,2021,{}\nRate,14,13,9\n"):
        assert list(by_day(read(layout.format(label), **RATE)).values()) == [14, 13]


def test_years_among_their_quarters(read):
    years = "".join(f"{year},{year - 2000}\n" for year in range(2010, 2021))
    got = by_day(read(f"Period,Rate\n{years}2021 (p),24\nQ1,21\nQ2*,22\nQ3,23\nQ4,24\n", **RATE))
    assert (len(got), got["2020-12-31"], got["2021-06-30"]) == (15, 20, 22)


def test_fiscal_years_among_their_months_and_quarters(read):
    text = "Period,Total\n2009-10,10.5\n2010-11,11.5\n2011-12,12.5\n2012-13,\n{},13.5\n{},14.5\n"
    expected = dict.fromkeys(["2010-06-30", "2011-06-30", "2012-06-30", "2012-09-30", "2013-03-31"])
    for parts in (("September", "March (P)"), ("Q1", "Q3")):
        got = by_day(read(text.format(*parts), fiscal_year_end=6, **RESERVES))
        assert list(got) == list(expected)


def test_a_calendar_of_days_by_months(read):
    block = "{}\nDay,Jan,Feb,Mar,Apr\n1,{},..,56.3,56.4\n30,56.5,,56.7,56.8\nAverage,56,56,56,56\n"
    got = by_day(read(block.format(2021, 48.1) + block.format(2022, 51.2), country="PHL", **FX))
    assert (len(got), got["2021-01-01"], got["2022-01-01"], got["2022-04-30"]) == (
        12,
        48.1,
        51.2,
        56.8,
    )


@pytest.mark.parametrize(
    ("label", "options"),
    [
        ("29 ก.พ. 67", {}),
        ("29 กุมภาพันธ์ 2567", {}),
        ("29 ก.พ. 24", {}),
        ("29/02/2567", {}),
        ("2567-02-29", {}),
        ("29/02/67", {"calendar": "buddhist"}),
    ],
)
def test_buddhist_years(read, label, options):
    text = f"Date,Rate\n{label.replace('29', '27')},35.8\n{label},35.9\n"
    got = by_day(read(text, country="THA", **FX, **options))
    assert got == {"2024-02-27": 35.8, "2024-02-29": 35.9}


def test_short_years_in_the_sixties_need_their_calendar(read):
    with pytest.raises(SovriskError, match=r"would be in 1966\. Give --calendar"):
        read("Date,Rate\n27/02/66,35.8\n28/02/66,35.9\n", country="THA", **FX)


def test_evenings_in_utc_need_the_markets_zone(read):
    stamps = ["2024-01-04T16:00:00Z", "2024-01-07T16:00:00Z"]  # A Thursday and a Sunday.
    as_csv = "Date,Close\n" + "".join(f"{stamp},55.5\n" for stamp in stamps)
    as_json = json.dumps([{"date": 1704384000, "close": 55.5}, {"date": 1704643200, "close": 55.5}])
    for content in (as_csv, as_json):
        with pytest.raises(SovriskError, match="--timezone"):
            read(content, country="PHL", **FX)
        for zone, days in (("Asia/Manila", "05 08"), ("+08:00", "05 08"), ("UTC", "04 07")):
            got = by_day(read(content, country="PHL", timezone=zone, **FX))
            assert [day[-2:] for day in got] == days.split()


def test_the_end_of_the_period_is_preferred_to_its_average(read):
    text = "Year,Month,Period average,End of period\n2023,Jan,15295.5,14979\n,Feb,15126.5,15274\n"
    assert by_day(read(text, country="IDN", **FX)) == {"2023-01-31": 14979, "2023-02-28": 15274}


def test_a_number_with_an_exponent_is_no_date(read):
    text = "Indicator,Value,Year\nA,9.02e+06,2019\nA,4.11e+07,2020\nB,1.05E+09,2020\n"
    got = read(text, series="fx_debt", unit="usd", country="JOR", where={"Indicator": "A"})
    assert list(by_day(got).values()) == [9.02e6, 4.11e7]


def test_the_total_of_reserves_is_known_among_its_parts(read):
    text = "Item,2022,2023\nA. Official reserve assets 1/,9.5,8.5\nForeign currency reserves,6,5\n"
    assert list(by_day(read(text, **RESERVES)).values()) == [9.5, 8.5]


def test_a_central_banks_table_gives_the_dollars_column(read):
    text = (
        ",US Dollar,,Euro,,Rand,\nDate,Buy,Sell,Buy,Sell,Buy,Sell\n2023-05-02,13.1,13.2,14,15,1,2\n"
    )
    assert by_day(read(text, country="BWA", column="Sell", **FX)) == {"2023-05-02": 13.2}
    with pytest.raises(SovriskError, match=r'"US Dollar / Buy" \(13.1\); [^;]*Sell" \(13.2\)\.'):
        read(text, country="BWA", **FX)


@pytest.mark.parametrize("options", [{"column": "HRK"}, {}, {"aliases": {"HRK": "Croatia"}}])
def test_a_withdrawn_currency_per_euro_is_converted(read, options):
    got = read("Date,USD,HRK,PLN\n2020-06-01,1.25,7.5,4.5\n", country="HRV", **FX, **options)
    assert by_day(got) == {"2020-06-01": approx(6)}


@pytest.mark.parametrize("heading", ["HRK per EUR", "EURHRK", "Kuna per euro"])
def test_a_rate_per_euro_is_refused_though_the_country_has_adopted_it(read, heading):
    with pytest.raises(SovriskError, match="against the euro"):
        read(f"Date,{heading}\n2020-06-01,7.5\n", country="HRV", **FX)


def test_old_codes_and_names(read):
    codes = {"ZAR": "COD", "ROM": "ROU", "KSV": "XKX", "TMP": "TLS", "KEN": "KEN", "PER": "PER"}
    names = {"Macao SAR, China": "MAC", "Macedonia, FYR": "MKD", "Burma": "MMR", "Zaire": "COD"}
    for labels in (codes, names):
        down = "Country,2005\n" + "".join(f'"{label}",900.5\n' for label in labels)
        across = "Year;" + ";".join(labels) + "\n2005" + ";900.5" * len(labels) + "\n"
        for text in (down, across):
            got = read(text, series="reserves", unit="usd_mn")
            assert list(got.rows.country) == list(labels.values())
    rands = read("Year,ZAR,BRL\n2005,900.5,800.5\n", series="reserves", unit="usd_mn")
    assert list(rands.rows.country) == ["ZAF", "BRA"]


def test_a_terminals_ratings(reading):
    text = (
        "Issuer,Date,Rating Type,Agency,Curr Rtg,Last Rtg\n"
        "Republic of Ghana,2/14/2022,LT FC Issuer Default,Fitch,B- *-,B\n"
        "Republic of Ghana,8/10/2022,LT FC Issuer Default,Fitch,CCC,B- *-\n"
    )
    assert listed(reading(text).ratings, "country", "notch") == ["GHA 4.0", "GHA 6.0"]


def test_agencies_in_columns_with_their_own_dates(reading):
    text = "Country,S&P LT FC,S&P LT LC,S&P outlook,S&P date,Moodys_Rating,Moodys_Date\n"
    text += "Peru,BBB,A-,Stable,2022-03-18,Baa1,2021-09-01\n"
    expected = ["Moody's 2021-09-01 Baa1", "S&P 2022-03-18 BBB"]
    assert listed(reading(text).ratings, "agency", "date", "rating") == expected


def test_spells_from_amounts_in_default(reading):
    amounts = {2015: 0, 2016: 9.5, 2017: 8.5, 2018: 0, 2019: 3.5}
    text = "Country,Year,All,Bonds\n" + "".join(f"Togo,{y},1,{a}\n" for y, a in amounts.items())
    with pytest.raises(SovriskError, match=r'--column "All".*--column "Bonds"'):
        reading(text, kind="defaults")
    spells = reading(text, kind="defaults", column="Bonds").defaults
    expected = ["2016-01-01 2017-12-31", "2019-01-01 open"]
    assert listed(spells, "default_start", "default_end") == expected


def test_long_headings_name_the_start_and_the_end_of_a_default(reading):
    text = "Country,Start of default or talks,End of restructuring: exchange\nTogo,1987,1988\n"
    assert listed(reading(text).defaults, "default_end") == ["1988-12-31"]


def test_a_list_of_defaults_passes_over_no_column_of_dates(reading, xlsx):
    headings = ["Country", "Talks began", "Exchange closed", "Default date"]
    content = xlsx([headings, ["Togo", date(1987, 6, 1), date(1988, 5, 1), date(1987, 9, 1)]])
    with pytest.raises(SovriskError, match='--role "default_end=Exchange closed"'):
        reading(content)
    spells = reading(content, date_column="Talks began", role={"default_end": "C"}).defaults
    assert listed(spells, "default_start", "default_end") == ["1987-06-01 1988-05-01"]
