"""A first and a weekly fetch of every country, from loopback services that take 200 ms to answer.

The data are simulated. Each fetch has a process of its own, and is timed from its first request
until its values are stored. `--hang` also times a fetch while the BIS never answers.
"""

import json
import os
import sys
import threading
import time
from collections.abc import Callable
from datetime import date
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.processes import SOVRISK, call
from benchmarks.timing import report
from sovrisk import environment
from sovrisk.series import GLOBAL_COUNTRY, SERIES
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.downloads import CONNECTORS
from tests.sources.services.loopback import Loopback, Reply
from tests.sources.services.publishing import AS_THEY_ARE, publish, publish_outlook

LATENCY_SECONDS = 0.2
#: Each other service answers a few requests, and cannot be the slowest.
BUSY_SERVICES = ("nbp", "imf", "worldbank")

_DAILY = {"risk_free_1y", "risk_free_5y", "vix", "embi"}
_MONTHLY = {"local_rate", "base_money", "broad_money", "reserves"}
_LEVELS = {"gdp": 1e12, "lc_debt": 3e11, "fx_debt": 4e10, "gross_debt": 50, "governance": 1}


def main() -> int:
    """Return 1 if a target is missed."""
    with Loopback() as server, TemporaryDirectory() as name:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        publish(server, _simulated_panel())
        publish_outlook(server, *_simulated_outlook())
        server.editions |= dict.fromkeys(["2", "3", "20", "22"], date.today())
        server.latency = LATENCY_SECONDS
        folder = Path(name)

        alone = {}
        for service in BUSY_SERVICES:
            others = [other for other in CONNECTORS if other != service]
            alone[service] = _seconds(server, folder / service, disabled=others)
            print(f"{service} alone: {alone[service]:.1f} s", flush=True)
        together, first_bytes = _traffic(server, "First fetch", _seconds, folder / "all")
        ratio = together / max(alone.values())
        met = report("Over the slowest service alone", ratio, at_most=1.3)
        _, weekly_bytes = _traffic(server, "The next", _seconds_again, folder / "all")
        met &= report("Its share of the first one's bytes", weekly_bytes / first_bytes, at_most=0.1)

        _configure(server, folder / "command")
        cost = call(folder / "command", *SOVRISK, "fetch", watch_memory=True)
        met &= report("GB for `sovrisk fetch`, with Prefect's server", cost.peak_gb, at_most=1.5)

        if "--hang" in sys.argv:
            server.always("/bis/", Reply(delay=3600))
            seconds = _seconds(server, folder / "hang", countries=["BRA", "GHA", "PER", "TUR"])
            # Two time-outs for the first of its data sets, and one for the second.
            met &= report("Seconds for four countries while the BIS hangs", seconds, at_most=180)
        server.reset()
        server.shutdown()
    return 0 if met else 1


def _simulated_panel() -> pd.DataFrame:
    """Random walks since 2000, as often as the services publish each series."""
    rng, frames = np.random.default_rng(13), []
    days = {
        frequency: pd.date_range("2000-01-01", date.today(), freq=frequency)
        for frequency in ("B", "W-WED", "ME", "YE")
    }
    for series in ["fx_rate", *AS_THEY_ARE, "interest", "lc_debt", "embi"]:
        unit = catalogue().feeds[series][0].unit
        for country in [GLOBAL_COUNTRY] if SERIES[series].is_global else catalogue().countries:
            dates = days[_frequency(series, country)]
            values = _LEVELS.get(series, 5) * np.exp(rng.normal(0, 0.001, len(dates)).cumsum())
            columns = {"date": dates, "series": series, "value": values.round(4), "unit": unit}
            frames.append(pd.DataFrame({"country": country, **columns}))
    return pd.concat(frames)


def _simulated_outlook() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Projections and schedules for six years, as published today."""
    today = pd.Timestamp.today().normalize()
    years = pd.date_range(today + pd.Timedelta(days=1), periods=6, freq="YE")
    creditors = [*catalogue().schedule.creditors, "other_private"]
    with_gdp = filter(catalogue().inputs["weo_gdp"].covers, catalogue().countries)
    projections = pd.DataFrame(
        product(with_gdp, years, catalogue().projections),
        columns=["country", "date", "series"],
    )
    projections["unit"] = [catalogue().projections[name].unit for name in projections["series"]]
    schedules = pd.DataFrame(
        product(catalogue().countries, years, creditors), columns=["country", "due", "liability"]
    )
    return (
        projections.assign(value=5.0, available=today),
        schedules.assign(principal=1e8, interest=1e7, unit="usd", available=today),
    )


def _frequency(series: str, country: str) -> str:
    if series == "fx_rate":
        return "B" if country in catalogue().lists["bis_daily"] else "W-WED"
    if series in _DAILY:
        return "B"
    return "ME" if series in _MONTHLY else "YE"


def _configure(
    server: Loopback, folder: Path, countries: list[str] | None = None, **options: object
) -> None:
    """Every setting has its default, the pause between requests too, but for the addresses."""
    folder.mkdir()
    lines = [f"countries = {json.dumps(countries or list(catalogue().countries))}", "[services]"]
    lines += [f"{key} = {json.dumps(value)}" for key, value in options.items()]
    lines += ["[services.urls]", *(f'{name} = "{url}"' for name, url in server.urls.items())]
    (folder / "sovrisk.toml").write_text("\n".join(lines))


def _traffic(
    server: Loopback, name: str, fetch: Callable[[Loopback, Path], float], folder: Path
) -> tuple[float, int]:
    """The seconds that a fetch takes, and the bytes that it receives."""
    server.requests, server.bytes_sent = [], 0
    seconds = fetch(server, folder)
    size = f"{len(server.requests)} requests, {server.bytes_sent / 1e6:.1f} MB"
    print(f"{name}: {seconds:.1f} s, {size}", flush=True)
    return seconds, server.bytes_sent


def _seconds(server: Loopback, folder: Path, **options: object) -> float:
    _configure(server, folder, **options)
    return _seconds_again(server, folder)


def _seconds_again(server: Loopback, folder: Path) -> float:
    os.environ["PYTHONPATH"] = str(Path(__file__).parents[1])  # Where the child finds this module.
    call(folder, sys.executable, "-m", "benchmarks.fetch", "--one", folder)
    return float((folder / "seconds").read_text())


def _fetch_once(folder: Path) -> None:
    """The stage without Prefect, whose start would add the same time to both sides of the ratio."""
    environment.prepare()
    from sovrisk.cli.messages import log_to_stderr
    from sovrisk.settings import load_settings
    from sovrisk.tasks.fetch import fetch_services
    from sovrisk.tasks.runs import begin_run
    from sovrisk.warehouse.publish import working_copy

    log_to_stderr()
    with working_copy(folder / "sovrisk.duckdb", 0) as copy:
        run = begin_run.fn(copy, load_settings(folder / "sovrisk.toml"), "fetch")
        start = time.perf_counter()
        fetch_services(run)
        (folder / "seconds").write_text(str(time.perf_counter() - start))


if __name__ == "__main__":
    if "--one" in sys.argv:
        _fetch_once(Path(sys.argv[-1]))
    else:
        sys.exit(main())
