"""The package works away from the checkout, with only the dependencies that it declares."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=1500, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("venv")
    call(sys.executable, "-m", "venv", folder)
    return folder / "bin"


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_package_runs_the_demo(scripts, user_env, tmp_path_factory, route):
    source = f"git+{ROOT.as_uri()}"
    if route == "wheel":
        dist = tmp_path_factory.mktemp("dist")
        call(scripts / "pip", "wheel", "--no-deps", "--wheel-dir", dist, ROOT)
        (source,) = dist.glob("*.whl")
    call(scripts / "pip", "uninstall", "--yes", "sovrisk")
    call(scripts / "pip", "install", "--constraint", ROOT / "constraints.txt", source)

    assert "Corvessa" in call(scripts / "sovrisk", "demo", env=user_env())
    assert Path("sovrisk-demo-report/report.html").exists()
    call(scripts / "sovrisk", "export", "--warehouse", "sovrisk-demo.duckdb")
    call(scripts / "sovrisk", "init", "--countries", "BRA")
