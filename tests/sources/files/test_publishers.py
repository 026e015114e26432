"""Invented figures in the layouts, languages and formats of real publishers."""

import io
import json
from datetime import date

import pandas as pd
import pytest

READ_TWICE = True
FX = {"series": "fx_rate", "unit": "lcu_per_usd"}
CDS = {"series": "cds_5y", "unit": "bp"}
FIRST, SECOND = "2022-03-14", "2022-03-15"
PERU = {("PER", FIRST): 3.71, ("PER", SECOND): 3.73}


@pytest.mark.parametrize(
    "text",
    [
        "Price,Close,High,Low\nTicker,PEN=X,PEN=X,PEN=X\nDate,,,\n{},3.71,3.8,3.6\n{},3.73,3.8,3.6\n",
        "01/06/2024,Peru\n{},3.71\n{},3.73\n",
        "01/06/2024,{},{}\nPeru,3.71,3.73\n",
        "Date,Peruvian Sol (PEN),Euro\n{},3.71,0.91\n{},3.73,0.92\n",
        "Fecha,Sol peruano\n{},3.71\n{},3.73\n",
        "Name,PERU SOL TO US $ (WMR) - EXCHANGE RATE\nCode,PERUSO$(ER)\n{},3.71\n{},3.73\n",
        "STRUCTURE,REF_AREA,TIME_PERIOD,Time period,OBS_VALUE,UNIT_MULT\n"
        "DATAFLOW,PE: Peru,{},,3.71,0\nDATAFLOW,PE: Peru,{},,3.73,0\n",
        "DATASET,OBS_MEASURE,COUNTRY,INDICATOR,TYPE,SCALE,{},{}\n"
        "ER,OBS_VALUE,Peru,Domestic currency per US Dollar,End-of-period (EoP),Units,3.71,3.73\n",
    ],
    ids=["yfinance", "corner", "corner across", "name", "Spanish", "Datastream", "SDMX", "IMF"],
)
def test_headings(read, text):
    assert read(text.format(FIRST, SECOND), **FX).values == PERU


def test_datastream_puts_its_request_above_the_table(read, xlsx):
    first, second = date(2022, 3, 14), date(2022, 3, 15)
    rows = [
        ["Start", first],
        ["End", second],
        ["Name", "REPUBLIC OF PERU SNR CR14 5Y $ - CDS PREM. MID", "#ERROR"],
        ["Code", "PEG5$AC(SM)", "$$ER: E100,INVALID CODE"],
        ["CURRENCY", "U$"],
        [first, 88.5],
        [second, "NA"],
    ]
    assert read(xlsx(rows), **CDS).values == {("PER", FIRST): 88.5}


def test_markit_has_a_column_for_each_tenor(read):
    text = (
        "Date,Ticker,Ccy,Spread6m,Spread5y,Spread15y,Recovery\n14-Mar-22,SOAF,USD,1%,2.2%,3%,25%\n"
    )
    assert read(text, series="cds_5y", unit="percent").values == {("ZAF", FIRST): 2.2}


def test_a_legend_below_the_dates_is_no_second_table(read):
    text = (
        "data;1USD;1EUR\n20220314;4,3221;4,7465\n20220315;4,3055;4,7355\n\n"
        "kod ISO;USD;THB\nliczba jednostek;1;1\n"
    )
    got = read(text, country="POL", column="1USD", **FX)
    assert (list(got.values.values()), got.problems) == ([4.3221, 4.3055], {})


@pytest.mark.parametrize(
    ("headings", "first", "second", "missing"),
    [
        ("Data;Fechamento;Máxima;Mínima", "14032022", "15032022", "n/d"),
        ("Tarih;Şimdi;Yüksek;Düşük", "14 Mart 2022", "15 Mart 2022", "yok"),
        ("Tanggal;Terakhir;Tertinggi;Terendah", "14 Maret 2022", "15 Mar 2022", "libur"),
        ("Дата;Цена;Макс.;Мин.", "14 марта 2022", "15 марта 2022", "н/д"),
        ("Dátum;Záró;Maximum;Minimum", "2022. március 14.", "2022. március 15.", "N/E"),
    ],
    ids=["pt", "tr", "id", "ru", "hu"],
)
def test_local_words_and_a_pair_within_the_name(read, headings, first, second, missing):
    text = f"{headings}\n{first};3,71;3,8;3,6\n{second};{missing};3,8;3,6\n"
    got = read(text, "Histórico USD_PEN - 2022 (1).csv", **FX)
    assert (got.values, got.problems) == ({("PER", FIRST): 3.71}, {})


@pytest.mark.parametrize(
    "document",
    [
        [{"data": "14/03/2022", "valor": "3.71"}, {"data": "15/03/2022", "valor": "3.73"}],
        {"count": 2, "rows": [{"date": FIRST, "mid": 3.71}, {"date": SECOND, "mid": 3.73}]},
        {"base": "USD", "rates": {FIRST: {"PEN": 3.71}, SECOND: {"PEN": 3.73}}},
        {"columns": ["date", "close"], "data": [[FIRST, 3.71], [SECOND, 3.73]]},
        {"data": [[FIRST, 3.71], [SECOND, 3.73]]},
        {"date": [FIRST, SECOND], "close": [3.71, 3.73]},
        {"PER": {"1647216000000": 3.71, "1647302400000": 3.73}},
        {"periods": [{"name": FIRST, "values": [3.71]}, {"name": SECOND, "values": [3.73]}]},
    ],
    ids=["records", "nested", "by date", "split", "pairs", "columns", "pandas", "lists"],
)
def test_json(read, document):
    assert read(json.dumps(document), "in.json", country="Peru", **FX).values == PERU


def test_a_web_page_named_xls(read):
    page = (
        "<html><table><tr><td>Menu</td></tr></table><h2>Soles per US dollar</h2><table>"
        "<tr><th rowspan=2>Date<th colspan=2>Interbank<tr><th>Buy<th>Sell"
        f"<tr><td>{FIRST}<td>3.70<td><b>3.71</b><tr><td>{SECOND}<td>3.72<td>3.73&nbsp;</table>"
    )
    assert read(page, "rates.xls", country="PER", column="Sell", **FX).values == PERU


@pytest.mark.parametrize("version", [114, 118])
def test_stata_dates_a_month_at_its_last_day(read, version):
    frame = pd.DataFrame({"iso3": ["PER"], "month": [pd.Timestamp("2022-03-01")], "fx": [3.71]})
    content = io.BytesIO()
    frame.to_stata(content, write_index=False, convert_dates={"month": "tm"}, version=version)
    assert read(content.getvalue(), "in.dta", **FX).values == {("PER", "2022-03-31"): 3.71}
