"""Tables in the shapes that publishers use. All figures are invented."""

import re

import pytest
from pytest import approx

from sovrisk.errors import SovriskError
from sovrisk.sources.files.prices import read_prices

READ_TWICE = True
CDS = {"series": "cds_5y", "unit": "bp"}
FX = {"series": "fx_rate", "unit": "lcu_per_usd"}
TIDY = "country,date,series,value,unit\n"
A, B = "2020-01-31", "2020-02-29"
TWO = {("BRA", A): 101, ("BRA", B): 102, ("MEX", A): 201, ("MEX", B): 202}


@pytest.mark.parametrize(
    "text",
    [
        f"date,BRA,World,MEX\n{A},101,9,201\n{B},102,9,202",
        f",BRA,MEX\n{A},101,201\n{B},102,202",
        f"id,Day,BR,MX,\n1,{A},101,201,\n2,{B},102,202,",
        f"Spreads\nDate:,{B}\n\nDate,Brazil,Mexico\n,bp,bp\n{A},101,201\n\n{B},102,202\n"
        "Average,101.5,201.5\nSource: a desk, 2020",
        f"Start,{A}\n\n,BRAZIL CDS USD SR 5Y,BRAZIL CDS USD SR 1Y,MEX CDS USD SR 5Y\n"
        f"Dates,PX_LAST,PX_LAST,PX_LAST\n{A},101,9,201\n{B},102,9,202",
        f",Brazil,,Mexico,\nDate,1Y,5Y,1Y,5Y\n{A},9,101,9,201\n{B},9,102,9,202",
        f"Brazil,,,Mexico,\nDate,PX_LAST,,Date,PX_LAST\n{A},101,,{B},202\n{B},102,,{A},201",
        f"date,BRA_cds_5y,BRA_embi,MEX cds_5y (bp)\n{A},101,9,201\n{B},102,9,202",
        f"date,BRA,MEX\n{A},101,201\ndate,BRA,MEX\n{B},102,202",
        "Year,Month,BRA,MEX\n2020,1,101,201\n2020,Feb,102,202",
        "Country,2020M01,2020M02\nBrazil,101,102\nLatin America,9,9\nMexico,201,202\nSource: x",
        "Spreads\n,Jan-20,Feb-20,Total\nBrasil,101,102,203\nMéxico,201,202,403",
        f"Date,{A},{B}\nBRL,101,102\nMXN,201,202",
        f"pais;fecha;spread\nBrasil;{A};101\nBrasil;{B};102\nMéxico;{A};201\nMéxico;{B};202",
        f"Ticker,Date,Tenor,Mid\nBRAZIL,{A},5Y,101\nBRAZIL,{A},1Y,9\nBRAZIL,{B},5Y,102\n"
        f"MEX,{A},5Y,201\nMEX,{B},5Y,202",
        f"country,date,cds_5y,embi\nBRA,{A},101,9\nBRA,{B},102,9\nMEX,{A},201,9\nMEX,{B},202,9",
        "FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE,DECIMALS\nM,BR,2020-01,101,2\nM,BR,2020-02,102,2\n"
        "M,MX,2020-01,201,2\nM,XM,2020-01,9,2\nM,MX,2020-02,202,2",
    ],
)
def test_every_layout_gives_the_same_values(read, text):
    got = read(text, **CDS)
    assert (got.values, got.problems) == (TWO, {})
    assert read(text, country="Mexico", **CDS).values == {k: TWO[k] for k in TWO if "MEX" in k}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"{A},101\n{B},102", {}),
        (f"observation_date,XYZ123\n{A},101\n{B},102", {}),
        (f"Date,Open,Close,Adj Close,Volume\n{A},9,101,9,9\n{B},9,102,9,9", {}),
        (f",date,spread\n0,{A},101\n1,{B},102", {}),
        (f"Date,Bid,Ask\n{A},9,101\n{B},9,102", {"column": "ask"}),
        (f"{A},9,101\n{B},9,102", {"column": "C"}),
        (f"From,To,x\n2020-01-01,{A},101\n2020-02-01,{B},102", {"date_column": "To"}),
        (f"date,side,x\n{A},mid,101\n{A},ask,9\n{B},Mid,102", {"where": {"side": "mid"}}),
        (f"date,x\n{A},101\n{A},101\n{B},9\n{B},102", {"duplicates": "last"}),
        (f"date,x\n{A},101\n{B},102\n{B},9", {"duplicates": "first"}),
        ("Item,Jan-20,Feb-20\nSpread,101,102", {}),
        ("Año,Ene,Feb,Mar,Abr,Total\n2020,101,102,,,203", {}),
        ("Item,Jan-20,Feb-20\nBid,9,9\nMid,101,102", {"where": {"Item": "Mid"}}),
    ],
)
def test_one_series(read, text, options):
    assert read(text, country="BRA", **CDS, **options).values == {("BRA", A): 101, ("BRA", B): 102}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"date,x\n{A},101", {"country": None}, "Give --country"),
        (f"date,x\n{A},101", {"series": None, "unit": None}, "Give --series"),
        (f"date,x\n{A},101", {"unit": None}, "Give --unit, one of: bp, percent"),
        (f"date,x\n{A},101", {"country": "Atlantis"}, "no country 'Atlantis'"),
        (f"date,x\n{A},101", {"column": "y"}, '--column "date" (2020-01-31); --column "x"'),
        (f"date,Mexico\n{A},101", {}, "no values for BRA, only 'MEX'"),
        (f"Date,Bid,Ask\n{A},9,101", {}, '--column "Bid"'),
        (f"Date,Reserves,Rate\n{A},9,101", {"series": "gdp", "unit": "lcu"}, "--column"),
        (f"Date,BRAZIL CDS 10Y\n{A},101", {}, "none is known as cds_5y"),
        (f"From,To,x\n2020-01-01,{A},101\n2020-02-01,{B},102", {}, "--date-column"),
        (f"date,x\n{A},101\n{A},102", {}, "101.0 in row 2 and 102.0 in row 3. Give --duplicates"),
        (f"date,BRA,MEX\n{A},1,2\ndate,MEX,BRA\n{B},2,1", {}, "row 3 starts a second table"),
        (f"date,BRA\n{A},101\n\nFecha,MEX\n{B},202", {}, "row 4 starts a second table"),
        (f"date,x\nBrazil,\n{A},101\nMexico,\n{B},202", {}, "row 4 starts a second table"),
        (",2018,2019\nBRA,1,2\n,2016,2017\nMEX,1,2", {}, "row 3 starts a second table"),
        ("Item,Jan-20,Feb-20\nBid,9,9\nMid,101,102", {}, '--where "Item=Bid"'),
        (f"date,x\n{A},101,5\n{B},102,5", {}, "more cells than the headings"),
        (f"date,DGS10\n{A},1.5", {"series": "risk_free_1y", "unit": None}, "none is known as"),
        (f"date,DEXBZUS\n{A},4.5", FX | {"unit": "usd_per_lcu"}, "Give --unit lcu_per_usd"),
        (f"date,USD per BRL\n{A},0.2", FX, "Give --unit usd_per_lcu"),
        (f"date,Spread (%)\n{A},101", {}, "'Spread (%)' is not in bp"),
        (f"date,Spread,MA,SD,ID\n{A},101,9,9,9", {}, "--column"),
        ("date,x\n200110,101\n200113,102", {}, "the date '200110' cannot be read"),
        (f"date,x\n{A},2.5\n{B},2.6", {"series": "embi"}, "Give --unit percent"),
        ("date,x\n", {}, "no rows of data below its headings"),
        (f"date~x\n{A}~101", {}, "only one column"),
        (f"date,x\n{A},high\n{B},low", {}, "dates, but no numbers"),
        ("a,b\n1,2", {}, "no column or row of dates can be read"),
    ],
)
def test_a_refusal_names_the_remedy(read, text, options, message):
    with pytest.raises(SovriskError, match=f"^in.csv: .*{re.escape(message)}"):
        read(text, **CDS | {"country": "BRA"} | options)


def test_what_is_skipped_is_listed(read):
    assert "'LATINO', 'Brazl'" in read(f"date,LATINO,Brazl,MEX\n{A},1,2,3", **CDS).notes
    assert "'South Asia'" in read("Country,2019\nSouth Asia,100\nPeru,200", **CDS).notes


def test_bad_rows_of_a_tidy_table_stop_no_others(read):
    got = read(
        TIDY + f" bra ,{A},CDS_5Y,1.234,BP\nBRA,{B},cds_5y,2.5,bp\nMEX,{A},cds_5y,abc,bp\n"
        f"MEX,soon,cds_5y,1,bp\nBRZ,{A},cds_5y,1,bp\nMEX,{A},cbs,1,bp\nMEX,{B},embi,1,usd\n"
        f'PER,{A},embi,1,bp\nPER,{A},embi,2,bp\nCOL,{A},embi,"2,5",bp\nCOL,{B},embi,1.234,bp\n'
        f",{A},embi,1,bp\nTUR,{A},embi,3,5,bp\nTUR,{B},embi,3\nXAA,{A},embi,7,bp\n"
    )
    assert got.values == {("BRA", A): 1.234, ("BRA", B): 2.5, ("XAA", A): 7}
    assert list(got.problems) == list(range(4, 16))
    assert "--duplicates" in got.problems[9]


def test_one_country_s_doubtful_date_stops_no_other(read):
    got = read(TIDY + f"BRA,{A},embi,1,bp\nMEX,01/02/2020,embi,1,bp")
    assert list(got.values) == [("BRA", A)]
    assert "--date-order" in got.problems[3]


def test_each_country_keeps_its_own_currency(read):
    got = read("Country,Item,Unit,2019\nBrazil,GDP,LCU bn,7\nPeru,GDP,USD bn,2", series="gdp")
    assert got.units == {"lcu_bn", "usd_bn"}


def test_vintages_and_sources_are_kept(read):
    rows = f"BRA,{A},gdp,1,lcu,Bank,2020-03-01\nBRA,{A},gdp,2,lcu,,2020-04-01\nBRA,{B},gdp,3,lcu,,x"
    got = read(TIDY.replace("\n", ",source,available\n") + rows)
    assert list(got.rows.source) == ["Bank", "in.csv"]
    assert list(got.rows.available.dt.month) == [3, 4]
    assert got.problems == {4: "available 'x' is not a date"}


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ("2020-01-06,1,234.5,\n2020-01-07,4.25,\n", "more cells"),
        ("2020-01-06,4.25\n2020-01-07,4.25,\n", "fewer cells"),
        ("2020-01-06,4.25,19.2", "cut short"),
        ("2020-01-06,4.", "cut short"),
    ],
)
def test_a_row_whose_cells_may_have_moved_goes_to_quarantine(read, rows, problem):
    start = "date,BRA,MEX\n" + "".join(f"2020-01-0{day},4.25,19.25\n" for day in (1, 2, 3))
    got = read(start + rows, allow_partial=True, **FX)
    assert set(got.values.values()) == {4.25, 19.25}
    assert problem in got.problems[5]


def test_a_unit_cut_short_is_not_another_unit(read):
    rows = "".join(f"BRA,{year},gdp,1,lcu_bn\n" for year in range(2010, 2015))
    assert "cut short" in read(TIDY + rows[:-4]).problems[6]
    assert read(TIDY + rows[:-1]).problems == {}


WEO = (
    "ISO\tWEO Subject Code\tCountry\tUnits\tScale\t2022\t2023\t2024\tEstimates Start After\n"
    "BRA\tNGDP_R\tBrazil\tNational currency\tBillions\t9\t9\t9\t2023\n"
    "BRA\tNGDP\tBrazil\tNational currency\tBillions\t1,000.500\t1,100.500\t1,200.500\t2023\n"
    "BRA\tNGDPD\tBrazil\tU.S. dollars\tBillions\t200.500\t220.500\t240.500\t2023\n"
    "UVK\tNGDP\tKosovo\tNational currency\tMillions\t8.500\tn/a\t9.500\t2022\n"
    "BRA\tGGXWDG_NGDP\tBrazil\tPercent of GDP\tUnits\t80.500\t--\t82.500\t2023\n"
    "\nInternational Monetary Fund, World Economic Outlook Database\n"
)


def test_weo_subjects_scales_and_projections(read):
    got = read(WEO.encode("utf-16-le"), "WEO.xls", series="gdp", unit="lcu_bn")
    assert got.rows[["country", "value", "unit"]].to_numpy().tolist() == [
        ["BRA", 1000.5, "lcu_bn"],
        ["BRA", 1100.5, "lcu_bn"],
        ["XKX", 8.5, "lcu_mn"],
    ]
    assert "left out 3 estimates" in got.notes and "'XKX' is read in lcu_mn" in got.notes
    dollars = read(WEO, series="gdp", unit="usd_bn").rows  # Kosovo has no row in dollars.
    assert list(dollars.value) == [200.5, 220.5, 8.5]
    assert list(dollars.unit) == ["usd_bn", "usd_bn", "lcu_mn"]
    assert set(read(WEO).rows.series) == {"gdp", "gross_debt"}
    with pytest.raises(SovriskError, match="none is known as reserves"):
        read(WEO, series="reserves", unit="usd_bn")


def test_interleaved_periods(read):
    text = "Country,Scale,2018,2019,2019Q4,2019M11,2019M12\n"
    text += "Peru,Millions,1,3,3,2,3\nChile,Millions,7,8,6,5,6"
    got = read(text, series="reserves", unit="usd")
    assert (list(got.values.values()), got.units) == ([1, 2, 3, 5, 6], {"usd_mn"})
    assert list(read(text, series="gdp", unit="usd", country="CHL").values.values()) == [7, 8]


def test_an_old_country_code_is_not_a_currency(read):
    text = 'Country Name,Country Code,2019\n"Congo, Dem. Rep.",ZAR,5\nWorld,WLD,9'
    assert read(text, series="gdp", unit="usd").values == {("COD", "2019-12-31"): 5}


@pytest.mark.parametrize(
    "text",
    [
        f"Date,USD,TRL,BRL,\n{A},1.25,9,5,\n{B},N/A,N/A,6,\n",
        f"CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nUSD,EUR,{A},1.25\nBRL,EUR,{A},5\n",
        f"Currency,{A},{B}\nUSD,1.25,\nBRL,5,\n",
    ],
)
@pytest.mark.parametrize("options", [{}, {"country": "BRA"}, {"unit": "usd_per_lcu"}])
def test_rates_per_euro_become_rates_per_dollar(read, text, options):
    got = read(text, allow_partial=True, **FX | options)
    assert (got.values, got.units) == ({("BRA", A): approx(4)}, {"lcu_per_usd"})


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"Date,BRL,MXN\n{A},5,20", "eurofxref-hist.csv"),
        (f"Date,Price\n{A},5", "EUR_BRL Historical Data.csv"),
        (f"Date,Brazilian real/Euro (EXR.D.BRL.EUR.SP00.A)\n{A},5", "in.csv"),
        (f"CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nBRL,EUR,{A},5", "in.csv"),
        (f"Date,USD,EUR,BRL\n{A},1.3,1.2,7", "per-pound.csv"),
        (f"Date,USD,BRL\n{A},3.9,0.9", "zloty.csv"),
    ],
)
def test_other_rates_that_are_not_per_dollar_are_refused(read, text, name):
    with pytest.raises(SovriskError, match="against the dollar"):
        read(text, name, country="BRA", **FX)


def test_pairs_quoted_both_ways_are_refused(read):
    text = f"Date,USDBRL,GBPUSD,EURUSD,EURPLN\n{A},4.5,1.3,1.1,4.3"
    with pytest.raises(SovriskError, match="opposite ways"):
        read(text, **FX)
    assert read(text, country="BRA", **FX).values == {("BRA", A): 4.5}


def test_the_dollar_as_one_country_s_rate_or_as_the_base(read):
    text = f"Date,USD,EUR,BRL\n{A},3.9,4.3,0.9"
    assert read(text, column="USD", country="POL", **FX).values == {("POL", A): 3.9}
    assert read(f"Date,USD,EUR,BRL\n{A},1,0.9,4.5", **FX).values == {("BRA", A): 4.5}
    assert read(f"Date,Euro,Brazil\n{A},0.9,4.5", **FX).values == {("BRA", A): 4.5}


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *((text, "usd_mn") for text in ("USD millions", "Millions of US dollars", "US$ mn")),
        *((text, "lcu_bn") for text in ("BRL bn", "National currency, billions", "LCU_BN")),
        *((text, None) for text in ("usd_m", "usd_bil", "EUR millions", "MXN", "SDR", "millions")),
    ],
)
def test_a_unit_is_understood_whole_or_not_at_all(read, text, unit):
    got = read(TIDY + f'BRA,{A},gdp,1,lcu\nBRA,{B},reserves,1,"{text}"')
    assert got.units == {"lcu", unit} - {None}


def test_the_imf_s_scale_is_a_hint_and_the_bis_s_a_multiplier(read):
    text = "COUNTRY,TIME_PERIOD,OBS_VALUE,{},UNIT\nJPN,2020,554,9,XDC"
    assert read(text.format("SCALE"), series="gdp", unit="lcu_bn").units == {"lcu"}
    assert read(text.format("UNIT_MULT"), series="gdp").units == {"lcu_bn"}


def test_a_doubtful_unit_is_named(read):
    reserves = {"series": "reserves", "unit": "usd_bn", "country": "PER"}
    with pytest.raises(SovriskError, match=r"'In millions' is not in usd_bn\. Give --unit usd_mn"):
        read(f"In millions\ndate,x\n{A},5", **reserves)
    with pytest.raises(SovriskError, match="is not in usd_bn"):
        read(f"date,Reserves (US$ millions)\n{A},5", **reserves)
    with pytest.raises(SovriskError, match="the unit is 'EUR bn'"):
        read(f"date,x,unit\n{A},5,EUR bn", **reserves)
    assert "fractions" in read(f"date,BRA\n{A},0.1375", series="local_rate").notes
    assert read(f"date,BRA\n{A},1.5%", **CDS).units == {"percent"}


def test_a_debt_schedule_in_another_dialect(read):
    text = (
        "Debt service\nAs of;Liability;Due date;Principal;Interest\n"
        "31/12/2024;bonds;01/06/2045;1.500;20,5\n31/12/2024;loans;2030;x;0\nTotal;;;1.500;20,5\n"
    )
    first, second = read(text, country="Brasil", unit="usd_mn").schedules.itertuples(index=False)
    assert [str(cell)[:10] for cell in first[:7]] == [
        *("BRA", "2024-12-31", "bonds", "2045-06-01", "1500.0", "20.5", "usd_mn")
    ]
    assert (second.row, second.problem) == (4, "the value 'x' is not a number")
    with pytest.raises(SovriskError, match="no column unit"):
        read(text)


@pytest.mark.parametrize(
    "bad", ["BRA,2024,b,2026,,1", "BRA,soon,b,2026,1,1", "BRZ,2024,b,2026,1,1"]
)
def test_a_bad_payment_spoils_the_schedules_that_it_may_belong_to(read, bad):
    text = "country,as_of,liability,due,principal,interest\n"
    text += "BRA,2024,b,2025,1,1\n{}\nMEX,2023,b,2025,1,1"
    problems = read(text.format(bad), unit="usd").schedules.problem
    assert list(problems.notna()) == [True, True, False]


def test_a_history_of_prices_may_have_a_column_of_comments(tmp_path):
    (tmp_path / "in.csv").write_text(f"date,oil,remark\n{A},58.5,strike\n{B},50.5,\n")
    assert read_prices(tmp_path / "in.csv").to_dict("list") == {"oil": [58.5, 50.5]}
