"""The short cut for flawless files gives what the general reader gives."""

import io
from pathlib import Path

import pandas as pd
import pytest

from sovrisk.settings.files import FileSpec
from sovrisk.sources.files import read_file
from sovrisk.sources.files.tidy import read_tidy

HEADINGS = "country,date,series,value,unit,source,available\n"
ROWS = (
    'NAM,2020-01-31,fx_rate,14.985,lcu_per_usd,"Bank, The (N)",\n'
    "ECU,2019-12-31,lc_debt,1.5e3,usd_mn,,2020-01-28\n"
    "XAA,2019-12-31,primary_balance,-2,percent_gdp,Treasury,\n"
)


def as_parquet(text, **options):
    return pd.read_csv(io.StringIO(text), **options).to_parquet()


@pytest.mark.parametrize(
    "content",
    [
        (HEADINGS + ROWS).encode(),
        (HEADINGS + ROWS).replace("\n", "\r\n").encode(),
        b"value,unit,country,series,date\n101,bp,PER,cds_5y,2020-01-31\n",
        as_parquet(HEADINGS + ROWS),
        as_parquet(HEADINGS + ROWS, parse_dates=["date", "available"]),
    ],
    ids=["csv", "crlf", "other order", "parquet", "parquet with dates"],
)
def test_both_ways_agree(content):
    assert read_tidy(content, FileSpec(path=Path("in"))) is not None
    short = read_file(FileSpec(path=Path("in")), content)
    general = read_file(FileSpec(path=Path("in"), date_order="ymd"), content)
    pd.testing.assert_frame_equal(short.observations, general.observations)
    assert (short.notes, short.account) == (general.notes, general.account)


@pytest.mark.parametrize(
    "row",
    [
        "Peru,2020-01-31,cds_5y,101,bp,,\n",
        "PEN,2020-01-31,cds_5y,101,bp,,\n",
        "PER,2020-01,cds_5y,101,bp,,\n",
        "PER,0202-01-31,cds_5y,101,bp,,\n",
        "PER,2020-01-31,cds_5y,,bp,,\n",
        "PER,2020-01-31,cds_5y,inf,bp,,\n",
        "PER,2020-01-31,cds_5y,101,usd,,\n",
        "PER,2020-01-31,cds,101,bp,,\n",
        "PER,2020-01-31,cds_5y,101,bp, padded,\n",
        "PER,2020-01-31,cds_5y,101,bp\n",
        "PER,2020-01-31,cds_5y,101,bp,,",
        "NAM,2020-01-31,fx_rate,15,lcu_per_usd,,\n",
        "\nPER,2020-01-31,cds_5y,101,bp,,\n",
    ],
)
def test_any_flaw_is_left_to_the_general_reader(row):
    assert read_tidy((HEADINGS + ROWS + row).encode(), FileSpec(path=Path("in"))) is None
