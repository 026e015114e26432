"""The weekly flow through the command line, on Prefect's temporary server."""

import csv
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from prefect import get_client
from prefect.client.schemas.filters import ArtifactFilter, ArtifactFilterKey

from sovrisk.warehouse import read
from tests.loopback import SECRET, webhook
from tests.support import QUARTERS, contents, sovereign, world


def test_the_demo_ranks_its_sovereigns_and_says_that_they_are_simulated(cli, demo_warehouse):
    code, out, _ = cli("status", "--warehouse", demo_warehouse)
    assert code == 0
    assert out.startswith("SIMULATED DATA")
    with read(demo_warehouse) as db:
        ranking = db.sql("select country from latest_risk order by rank").fetchall()
        peg = "select distance_to_distress from risk_indicators where country = 'XBR' and spec ="
        before, after = db.sql(
            f"{peg} 'textbook' and horizon_years = 1 and week in ('2024-03-08', '2024-03-15') "
            "order by week"
        ).fetchall()
        assert db.sql("select distinct source from observations").fetchall() == [("simulated",)]
    assert ranking == [("XCO",), ("XBR",), ("XAV",), ("XDU",)]
    assert before[0] > 100 > 3 > after[0]


def test_a_run_leaves_artifacts(demo_warehouse):
    keys = ["sovrisk-alerts", "sovrisk-data-quality", "sovrisk-ranking"]
    wanted = ArtifactFilter(key=ArtifactFilterKey(any_=keys))
    found = get_client(sync_client=True).read_artifacts(artifact_filter=wanted)
    assert {artifact.key for artifact in found} == set(keys)
    assert any('"XCO"' in artifact.data for artifact in found if artifact.key == keys[2])


def test_real_data_never_enters_the_demo(cli, demo_warehouse):
    shutil.copy(demo_warehouse, "sovrisk.duckdb")
    world(sovereign()).to_csv("real.csv", index=False)
    code, _, err = cli("run", "real.csv")
    assert code == 1
    assert "never mix" in err


def test_from_first_run_to_failure(cli):
    """Each step needs the one before, and a run takes seconds, so they share one test."""
    broken = sovereign("XBB", fx_debt=(QUARTERS, -1.0, "usd_bn"))
    world(sovereign(), broken).to_csv("data.csv", index=False)
    warehouse = Path("sovrisk.duckdb")
    with webhook() as hook:
        Path("sovrisk.toml").write_text(
            f'[[files]]\npath = "data.csv"\n[alerts.channels]\ndesk = "{hook.url}"\n'
            "[levels]\nwatch = 50\n"
        )
        code, out, err = cli("run")
        assert code == 0, err
        assert "XBB: missing input: fx_debt" in out
        assert "12 rows quarantined" in err
        with duckdb.connect(warehouse) as db:
            db.execute("create table my_notes as select 'mine' as note")
            db.execute("create view my_view as select country from latest_risk where rank = 1")
            first = contents(db)

        assert cli("run").code == 0
        with read(warehouse) as db:
            assert contents(db) == first
            assert db.sql("from my_view").fetchall() == [("XAA",)]
        assert [body["title"] for body in hook.received] == [
            "Present state: 1 of 2 countries on alert"
        ]

        published = warehouse.read_bytes()
        world(sovereign("XCC")).to_csv("good.csv", index=False)
        code, _, err = cli("run", "good.csv", "nowhere.csv")
        assert code == 1
        assert "failed" in hook.received[-1]["title"]
        assert "nowhere.csv" in hook.received[-1]["message"]
        assert "never mix" in cli("demo", "--warehouse", warehouse).err
        assert warehouse.read_bytes() == published

    written = [warehouse, *(p for p in Path("sovrisk-report").rglob("*") if p.is_file())]
    assert not any(SECRET.encode() in path.read_bytes() for path in written)
    assert SECRET not in err + str(get_client(sync_client=True).read_flow_runs())


def test_sql_prints_three_formats(cli, demo_warehouse):
    def ask(*args):
        text = "select '[red]a,b' as t, 1 / 3 as x, null as n, date '2020-01-03' as d"
        return cli("sql", text, "--warehouse", demo_warehouse, *args).out

    assert ask().split()[-4:] == ["[red]a,b", "0.333333", "-", "2020-01-03"]
    assert list(csv.reader(io.StringIO(ask("--format", "csv")))) == [
        ["t", "x", "n", "d"],
        ["[red]a,b", repr(1 / 3), "", "2020-01-03"],
    ]
    assert json.loads(ask("--format", "json")) == [
        {"t": "[red]a,b", "x": 1 / 3, "n": None, "d": "2020-01-03"}
    ]


@pytest.mark.parametrize(
    ("args", "code", "words"),
    [
        (["sql", "delete from alerts"], 1, "read-only"),
        (["sql", "copy alerts to 'out.csv'"], 1, "read-only"),
        (["sql", "copy (pivot alerts on country) to 'out.csv'"], 1, "sovrisk sql"),
        (["whatif"], 2, "Name a country"),
        (["withdraw", "99"], 1, "meta.loads"),
        (["sql", "from latest"], 1, "show tables"),
        (["sql", "from alerts", "--format", "xml"], 2, "json"),
        (["run", "--as-of", "soon"], 2, "--as-of"),
        (["run", "--config", "none.toml"], 1, "none.toml"),
        (["rnu"], 2, "rnu"),
    ],
)
def test_a_mistake_gets_a_message_and_an_exit_code(cli, demo_warehouse, args, code, words):
    outcome = cli(*args, "--warehouse", demo_warehouse)
    assert (outcome.code, outcome.out) == (code, "")
    assert words in outcome.err


def test_a_missing_warehouse_is_not_created_by_looking(cli):
    assert "sovrisk run" in cli("status").err
    assert list(Path().iterdir()) == []


def test_text_that_the_terminal_cannot_show_is_escaped(demo_warehouse):
    query = "select chr(351) as letter"
    command = [sys.executable, "-m", "sovrisk", "sql", query, "--warehouse", demo_warehouse]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True
    )
    assert (done.returncode, done.stdout.split()[-1]) == (0, rb"\u015f")


def test_sql_takes_a_pivot(cli, demo_warehouse):
    query = "pivot latest_risk on country using max(rank) group by spec;"
    outcome = cli("sql", query, "--format", "csv", "--warehouse", demo_warehouse)
    assert outcome.out.split() == ["spec,XAV,XBR,XCO,XDU", "fundamentals,3,2,1,4"]


def test_a_file_of_the_wrong_country_is_withdrawn(cli):
    Path("other.csv").write_text("Date,Value\n2018-12-31,450\n")
    flags = ("--series", "fx_debt", "--unit", "usd_bn", "--country", "BRA")
    assert "(load 1)" in cli("ingest", "other.csv", *flags).err
    assert "other.csv" in cli("withdraw", 1).out
    assert cli("sql", "from observations", "--format", "json").out == "[]\n"
