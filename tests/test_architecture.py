import ast
import subprocess
import sys
from pathlib import Path

import pytest

import sovrisk

PACKAGE = Path(sovrisk.__file__).parent

# A package may import itself and the layers below its own.
LAYERS = [
    {"__main__"},
    {"cli"},
    {"flows"},
    {"__init__"},
    {"tasks", "notebook"},
    {"results", "alerts"},
    {"report", "sources", "expectations", "warehouse"},
    {"sql", "settings"},
    {"model", "records"},
    {
        "environment",
        "errors",
        "progress",
        "summary",
        "series",
        "regions",
        "publishers",
        "version",
        "interrupts",
    },
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    depth = {name: i for i, layer in enumerate(LAYERS) for name in layer}
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        used = {name.split(".")[1] for name in imports(path) if name.startswith("sovrisk.")}
        assert all(depth[other] > depth[own] for other in used - {own}), path


def test_the_model_needs_only_numpy_and_scipy():
    used = {name.split(".")[0] for path in PACKAGE.glob("model/**/*.py") for name in imports(path)}
    assert used - sys.stdlib_module_names == {"numpy", "scipy", "sovrisk"}


def test_nothing_needs_posix():
    posix_only = {"fcntl", "resource", "pwd", "grp", "termios", "pty"}
    used = {name.split(".")[0] for path in PACKAGE.rglob("*.py") for name in imports(path)}
    assert not used & posix_only


@pytest.mark.parametrize(
    "args", [["--help"], ["status"], ["sql", "select 1"], ["explain", "XCO"], ["whatif", "XCO"]]
)
def test_quick_commands_load_no_heavy_library_and_write_nothing(demo_warehouse, args):
    script = (
        "import sys; from sovrisk.cli.app import main; code = main(sys.argv[1:]); "
        "heavy = {'prefect', 'great_expectations', 'scipy.stats'} & set(sys.modules); "
        "sys.exit(code or ' '.join(heavy) or 0)"
    )
    before = demo_warehouse.stat().st_mtime_ns
    command = [sys.executable, "-c", script, *args, "--warehouse", demo_warehouse]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert demo_warehouse.stat().st_mtime_ns == before
    assert list(Path().iterdir()) == []
