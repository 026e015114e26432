"""`sovrisk demo`."""

from pathlib import Path
from tempfile import TemporaryDirectory

from sovrisk.cli.status import print_status


def demo(*, warehouse: Path = Path("sovrisk-demo.duckdb"), config: Path | None = None) -> None:
    """Run the whole weekly flow offline, on four simulated sovereigns.

    Parameters
    ----------
    warehouse
        The demo's own DuckDB file. One that holds real data is refused.
    config
        Settings to try out. Their sources, alert channels and report folder are not used.
    """
    from sovrisk.settings import Settings, load_settings
    from sovrisk.settings.alerts import Alerts
    from sovrisk.sources import simulated

    offline = {"countries": (), "files": (), "alerts": Alerts(), "report_folder": None}
    settings = load_settings(config) if config else Settings()
    settings = settings.model_copy(update={**offline, "labels": simulated.LABELS})
    from sovrisk.flows.weekly import run_week

    with TemporaryDirectory() as folder:
        simulated.write(Path(folder))
        run_week(warehouse, settings, [Path(folder)], command="demo")
    print_status(warehouse)
