"""Invented figures in the layouts of data portals, vendors and statistical bulletins."""

import io
import json
from datetime import date

import pandas as pd
import pytest

from sovrisk.errors import SovriskError

READ_TWICE = True
FX = {"series": "fx_rate", "unit": "lcu_per_usd"}
CDS = {"series": "cds_5y", "unit": "bp"}
FIRST, SECOND = "2022-03-14", "2022-03-15"

WEO = """\
SERIES_CODE,COUNTRY,INDICATOR,SCALE,UNIT,LATEST_ACTUAL_ANNUAL_DATA,2022,2023,2024
PER.GGXWDG_NGDP.A,Peru,"Gross debt, Percent of GDP",Units,Percent,2023,34.1,33.2,32.3
IND.GGXWDG_NGDP.A,India,"Gross debt, Percent of GDP",Units,Percent,FY2022/23,82.1,81.2,80.3
EGY.GGXWDG_NGDP.A,Egypt,"Gross debt, Percent of GDP",Units,Percent,FY2022/23,88.1,95.2,90.3
PER.GGR_NGDP.A,Peru,"Revenue, Percent of GDP",Units,Percent,2023,22.1,19.2,19.3
PER.NGDP_RPCH.A,Peru,"GDP, Constant prices, Percent change",Units,Percent,2023,2.7,-0.4,3.3
"""


def test_the_portals_outlook_needs_no_option_and_loses_its_estimates(read):
    assert set(read(WEO).rows.series) == {"gross_debt", "revenue", "real_growth"}
    assert read(WEO, series="gross_debt").values == {
        ("PER", "2022-12-31"): 34.1,
        ("PER", "2023-12-31"): 33.2,
        ("IND", "2022-12-31"): 82.1,
        ("EGY", "2022-12-31"): 88.1,
        ("EGY", "2023-12-31"): 95.2,
    }


@pytest.mark.parametrize(
    ("name", "footer"),
    [("WEOApr2024all.csv", ""), ("in.csv", '"World Economic Outlook Database, April 2024"\n')],
)
def test_projections_are_kept_with_the_day_of_their_edition(read, name, footer):
    rows = read(WEO + footer, name, series="gross_debt", country="IND").rows
    assert list(rows.value) == [82.1, 80.3]  # 2023 had ended, and is a mere estimate.
    assert rows.available.isna().tolist() == [True, False]
    assert str(rows.available.iloc[1].date()) == "2024-04-30"


def test_unmarked_projections_get_a_warning(read):
    text = "Country,2022,2023,2099\nPeru,34.1,33.2,30.3\n"
    assert "projections" in read(text, series="gross_debt").notes
    assert "projections" not in read(text.replace("2099", "2024"), series="gross_debt").notes


def test_a_scale_that_the_imf_may_not_have_applied_is_asked_for(read):
    text = (
        "COUNTRY,INDICATOR,TIME_PERIOD,OBS_VALUE,SCALE,UNIT\n"
        "IDN,NGDP,2023,20892376.7,Billions,Domestic currency\n"
    )
    with pytest.raises(SovriskError, match="Give --unit lcu_bn or"):
        read(text)
    assert read(text, series="gdp", unit="lcu_bn").units == {"lcu_bn"}


def test_datastreams_row_of_currencies_names_neither_a_country_nor_a_base(read):
    text = (
        "Name,TURKISH LIRA TO US $ (WMR),PERUVIAN SOL TO US $ (WMR),US $ TO UK £ (WMR)\n"
        f"CURRENCY,TL,PS,U$\n{FIRST},14.81,3.71,1.31\n{SECOND},14.72,,1.32\n"
    )
    expected = {("TUR", FIRST): 14.81, ("TUR", SECOND): 14.72, ("PER", FIRST): 3.71}
    assert read(text, **FX).values == expected


@pytest.mark.parametrize("unit", ["bp", "percent"])
def test_spreads_as_fractions_are_refused_in_any_other_unit(read, unit):
    text = f"Date,Country,Spread5y,Recovery\n{FIRST},Peru,0.0122,0.25\n{SECOND},Peru,0.0125,0.25\n"
    with pytest.raises(SovriskError, match="Give --unit fraction"):
        read(text, series="cds_5y", unit=unit)
    assert read(text, series="cds_5y", unit="fraction").values["PER", FIRST] == 0.0122


def test_percentages_are_not_taken_for_fractions(read):
    assert read(f"Date,Peru\n{FIRST},0.08%\n", series="cds_1y").units == {"percent"}
    with pytest.raises(SovriskError, match="over 100%"):
        read(f"Date,Peru\n{FIRST},1.22\n", series="cds_5y", unit="fraction")


def test_a_column_that_needs_another_unit_is_still_offered(read):
    text = f"date,country,parspread,other\n{FIRST},Peru,0.0122,25\n{SECOND},Peru,0.0125,26\n"
    with pytest.raises(SovriskError, match='--column "parspread"'):
        read(text, **CDS)


def test_a_tenor_in_the_title_must_be_the_one_that_is_asked_for(read):
    text = f"Security,PERU CDS USD SR 10Y\n\nDate,PX_LAST,PX_BID\n{FIRST},170.5,169.5\n"
    with pytest.raises(SovriskError, match="10Y' is not cds_5y"):
        read(text, country="PER", **CDS)
    five_years = read(text.replace("10Y", "5Y"), country="PER", **CDS)
    assert five_years.values == {("PER", FIRST): 170.5}


@pytest.mark.parametrize("heading", ["Value", "Peru"])
def test_a_heading_over_one_cell_does_not_win_over_a_full_column(read, heading):
    rows = [f"2022-03-{day},1{day},{'55' if day == 12 else ''}\n" for day in range(10, 20)]
    text = f"Date,Spread,{heading}\n" + "".join(rows)
    with pytest.raises(SovriskError, match=r'only 1 of the 10 rows.*--column "Spread"'):
        read(text, country="PER", **CDS)
    assert len(read(text, country="PER", column="Spread", **CDS).values) == 10


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Rate Year,Central Rate", "2022,3.71"),
        ("Cur_ID,Cur_OfficialRate", "431,3.71"),
        ("1. open,2. high,3. low,4. close", "3.7,3.8,3.6,3.71"),
    ],
)
def test_years_identifiers_and_opening_prices_are_not_the_rate(read, headings, cells):
    text = f"Date,{headings}\n{FIRST},{cells}\n"
    assert read(text, country="PER", **FX).values == {("PER", FIRST): 3.71}


def test_another_currencys_quantity_does_not_hold_up_the_dollar(read):
    text = f"Date,USD_quant,USD,KRW_quant,KRW\n{FIRST},1,510.5,100,41.2\n"
    assert read(text, country="KAZ", column="USD", **FX).values == {("KAZ", FIRST): 510.5}


@pytest.mark.parametrize("last_row", ["Total,201,5025.5", "2022-03-17,7,175.5"])
def test_one_odd_quantity_does_not_switch_off_the_others(read, last_row):
    text = f"Date,Unit,Rate\n{FIRST},100,2500.5\n{SECOND},100,2500.5\n2022-03-16,1,24.5\n"
    rates = read(f"{text}{last_row}\n", country="UKR", allow_partial=True, **FX)
    assert list(rates.values.values()) == [25.005, 25.005, 24.5]


def test_the_oecd_gives_each_period_as_a_code_and_in_words(read):
    text = "Country,TIME,Time,Value\nChile,2022-01,Jan-2022,5.5\nChile,2022-02,Feb-2022,5.6\n"
    assert read(text, series="local_rate").values["CHL", "2022-02-28"] == 5.6


def test_eurostat_packs_labels_into_one_column_and_flags_its_values(read):
    text = (
        "freq,unit,na_item,geo\\TIME_PERIOD\t2021 \t2022 \t2023 \n"
        "A,PC_GDP,GD,PL\t53.6 \t49.3 p\t50.1 f\n"
        "A,PC_GDP,GD,HU\t: c\t74.1 \t: \n"
        "A,MIO_EUR,GD,HU\t114000.5 \t122000.5 \t: \n"
    )
    assert read(text, series="gross_debt").values == {
        ("POL", "2021-12-31"): 53.6,
        ("POL", "2022-12-31"): 49.3,
        ("HUN", "2022-12-31"): 74.1,
    }


@pytest.mark.parametrize("years", ["FY19,FY20,FY21", "18/19,19/20,20/21", "2019,2020,2021"])
def test_amounts_of_five_digits_under_years_are_not_serial_dates(read, years):
    text = f",{years}\nDomestic debt,20731.8,23282.5,26265.4\n"
    debt = read(text, series="lc_debt", unit="lcu_bn", country="PAK", fiscal_year_end=6)
    assert debt.values["PAK", "2020-06-30"] == 23282.5


def test_short_fiscal_years_need_their_last_month(read):
    with pytest.raises(SovriskError, match="'05/06' in row 2 is a fiscal year"):
        read("Year,Egypt\n05/06,470.3\n06/07,478.2\n", series="lc_debt", unit="lcu_bn")


def test_fiscal_years_that_a_spreadsheet_took_for_months_are_restored(read, xlsx):
    rows = [[date(2010, 11, 1), 66.1], [date(2011, 12, 1), 68.6], ["2012-13", 68.0]]
    content = xlsx([["Year", "India"], *rows])
    with pytest.raises(SovriskError, match="--fiscal-year-end"):
        read(xlsx([["Year", "India"], *rows[:2]]), series="gross_debt")
    assert read(content, series="gross_debt", fiscal_year_end=3).values == {
        ("IND", "2011-03-31"): 66.1,
        ("IND", "2012-03-31"): 68.6,
        ("IND", "2013-03-31"): 68.0,
    }
    months = xlsx([["Date", "India"], rows[0], [date(2011, 5, 1), 67.0], rows[1]])
    assert read(months, series="gross_debt").values["IND", "2010-11-01"] == 66.1


@pytest.mark.parametrize("headings", ["Name,Serbia\nCURRENCY,E", "Tarih,Rezerv (Milyon Avro)"])
def test_euros_under_other_names_are_not_dollars(read, headings):
    text = f"{headings}\n{FIRST},20900.5\n{SECOND},21100.5\n"
    with pytest.raises(SovriskError, match="the unit is"):
        read(text, series="reserves", unit="usd_mn", country="SRB")


def test_a_row_that_numbers_the_columns_is_no_data(read):
    text = "Year,India,Pakistan\n(1),(2),(3)\n2020,88.4,79.6\n"
    debt = read(text, series="gross_debt")
    assert (len(debt.values), debt.problems) == (2, {})


def test_egypts_pound_is_written_le(read):
    with pytest.raises(SovriskError, match="Give --unit lcu_mn"):
        read("(LE mn)\nYear,Egypt\n2020,4742100\n", series="lc_debt", unit="usd_mn")


def test_a_file_name_that_is_also_a_currencys_code_is_no_unit(read):
    assert read("Year,Peru\n2020,717\n", "GMD.csv", series="gdp", unit="lcu_bn").units == {"lcu_bn"}


def test_rates_in_json_take_the_date_of_the_table_around_them(read):
    tables = [
        {"effectiveDate": day, "rates": [{"code": "USD", "mid": mid}, {"code": "EUR", "mid": 4.7}]}
        for day, mid in ((FIRST, 4.32), (SECOND, 4.31))
    ]
    rates = read(json.dumps(tables), country="POL", where={"code": "USD"}, **FX)
    assert rates.values == {("POL", FIRST): 4.32, ("POL", SECOND): 4.31}


def test_statas_days_count_from_1960_even_without_their_format(read):
    content = io.BytesIO()
    frame = pd.DataFrame({"iso": "PER", "date": [21915, 21916], "cds": [41.5, 42.5]})
    frame.to_stata(content, write_index=False)
    expected = {("PER", "2020-01-01"): 41.5, ("PER", "2020-01-02"): 42.5}
    assert read(content.getvalue(), **CDS).values == expected
