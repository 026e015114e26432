"""Record the manual's examples with their answers: `python -m tools.released_examples`.

Run it at each release, after storing that release's warehouse. A test gives the same examples to
every later version, on the same warehouse, and compares the answers.
"""

import ast
import io
import json
import lzma
import re
import shlex
import shutil
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb
import numpy as np

import sovrisk
from sovrisk.cli.app import main
from sovrisk.warehouse.schema import SCHEMA_VERSION, migrate

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "tests" / "releases"

_WITH_JSON = ("status", "explain", "whatif", "trade", "allocate", "alm", "sql")
_WITH_FILES = ("report", "export")
#: The manual's real countries and dates, as those of the stored warehouse.
_IN_THE_DEMO = {
    r"\b(BRA|Brazil|COL|Egypt|LKA|PAK|ZMB|XAV)\b": "XCO",
    r"\b(ARG|TUR)\b": "XBR",
    "2018-04-20:2018-09-28": "2024-01-05:2024-06-28",
    "2002-06-28|2021-12-31|2022-12-30": "2024-06-28",
    "buyback_usd=20e9": "buyback_usd=2e9",
    r"\$example": "--sheet docs/examples/commodity-sheet.toml "
    "--config docs/examples/commodity-settings.toml",
}
#: The columns whose values are kept. Of the others, only the name is.
_VALUATION = (
    *("assets_usd", "asset_vol", "barrier_usd", "distance_to_distress", "default_probability"),
    *("spread_bp", "expected_loss_usd", "net_worth", "value_usd"),
)
_KEYS = ("country", "spec", "scenario", "policy", "layer", "experiment", "item")

Answers = dict[str, Any]


def documented(root: Path) -> Iterator[tuple[str, str]]:
    """The language and text of each example that needs no service and no file of the reader's."""
    for page in [root / "README.md", *sorted(root.glob("docs/**/*.md"))]:
        text = page.read_text(encoding="utf-8")
        for real, invented in _IN_THE_DEMO.items():
            text = re.sub(real, invented, text)
        blocks = re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL)
        for wanted in ("python", "sql"):  # A page's later blocks build on its earlier ones.
            parts = [block for language, block in blocks if language == wanted]
            if parts:
                yield wanted, (";\n" if wanted == "sql" else "\n").join(parts)
        for language, block in blocks:
            if language == "toml":
                yield language, block
            commands = re.findall(r'^(?:\$ )?sovrisk ((?:\\\n|"[^"]*"|[^\n#])*)', block, re.M)
            for command in commands:
                words = shlex.split(command.replace("\\\n", " "))
                if words[0] in _WITH_JSON + _WITH_FILES and not re.search(r"\$|\.xlsx", command):
                    yield "command", shlex.join(words)


def prepare(version: int, examples: Path) -> None:
    """Fill the current folder with the example files and the warehouse of that version."""
    shutil.copytree(examples, "docs/examples")
    packed = (ROOT / f"tests/warehouses/simulated-v{version}.xz").read_bytes()
    Path("sovrisk.duckdb").write_bytes(lzma.decompress(packed))
    shutil.copy("sovrisk.duckdb", "sovrisk-demo.duckdb")


def answers(language: str, text: str) -> Answers:
    """What the example gives in the current folder. Raises if it fails."""
    if language == "python":
        return dict(_of_program(text))
    if language == "toml":
        Path("example.toml").write_text(text, encoding="utf-8")
        sovrisk.load_settings(Path("example.toml"))
        return {}
    if language == "sql":
        with duckdb.connect(shutil.copy("sovrisk.duckdb", "copy.duckdb")) as db:
            migrate(db)
            db.execute(text)
        return {}
    return dict(_of_command(shlex.split(text)))


def _of_program(text: str) -> Iterator[tuple[str, Any]]:
    """The numbers that each line prints or shows."""
    names: dict[str, Any] = {}
    for statement in ast.parse(text).body:
        shown: list[Any] = []
        names["print"] = lambda *values, shown=shown: shown.extend(values)
        line = ast.unparse(statement)
        if isinstance(statement, ast.Expr):
            shown.append(eval(line, names))
        else:
            exec(line, names)
        arrays = [np.ravel(x) for x in shown if isinstance(x, float | list | np.ndarray)]
        numbers = [float(x) for array in arrays if array.dtype == float for x in array]
        if numbers:
            yield line, numbers


def _of_command(words: list[str]) -> Iterator[tuple[str, Any]]:
    """Each table's columns, and the valuation in each of its rows."""
    if words[0] in _WITH_JSON and "--format" not in words:
        words = [*words, "--format", "json"]
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        if main(words):
            raise sovrisk.SovriskError(err.getvalue())
    if words[0] in _WITH_FILES:
        return
    printed = json.loads(out.getvalue())
    for table, rows in (printed if isinstance(printed, dict) else {"rows": printed}).items():
        if not (isinstance(rows, list) and rows and isinstance(rows[0], dict)):
            continue
        yield f"{table} has", sorted({column for row in rows for column in row})
        for row in rows:
            key = " ".join(str(row[name]) for name in _KEYS if name in row)
            for column in _VALUATION:
                if key and isinstance(row.get(column), float):
                    yield f"{table} {key}: {column}", row[column]


def record(root: Path) -> None:
    """Write the examples of the manual in `root`, as the imported package answers them."""
    lines = []
    with TemporaryDirectory() as folder, chdir(folder):
        prepare(SCHEMA_VERSION, root / "docs/examples")
        for language, text in dict.fromkeys(documented(root)):
            lines.append(json.dumps([language, text, answers(language, text)]))
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"examples-v{SCHEMA_VERSION}.jsonl").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    record(Path(sovrisk.__file__).parents[1])
