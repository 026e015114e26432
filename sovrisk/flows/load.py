"""Flows that load data and compute nothing."""

from pathlib import Path

from prefect import flow

from sovrisk.flows.publishing import publishing
from sovrisk.settings import Settings
from sovrisk.settings.files import FileSpec
from sovrisk.tasks.fetch import fetch_services
from sovrisk.tasks.load import ingest_files, withdraw_load


@flow(name="sovrisk-ingest", validate_parameters=False)
def load_files(warehouse: Path, settings: Settings, files: list[FileSpec]) -> None:
    """Validate and store these files: all of them, or none."""
    with publishing(warehouse, settings, "ingest") as run:
        ingest_files(run, files)


@flow(name="sovrisk-fetch", validate_parameters=False)
def fetch_only(warehouse: Path, settings: Settings) -> None:
    """Validate and store what the public services have for the configured countries."""
    with publishing(warehouse, settings, "fetch") as run:
        fetch_services(run)


@flow(name="sovrisk-withdraw", validate_parameters=False)
def withdraw_only(warehouse: Path, settings: Settings, load_id: int) -> None:
    """Stop using a load."""
    with publishing(warehouse, settings, "withdraw") as run:
        withdraw_load(run, load_id)
