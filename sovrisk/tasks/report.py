"""Write the report of the warehouse that was just published."""

from pathlib import Path

from sovrisk.report.page import REPORT_NAME, write_page
from sovrisk.settings import Settings
from sovrisk.tasks.stage import log, stage
from sovrisk.warehouse import is_simulated, read


@stage
def write_report(warehouse: Path, settings: Settings) -> None:
    """Replace the report in the report folder."""
    folder = settings.report_folder_for(warehouse)
    with read(warehouse, wait_seconds=settings.lock_wait_seconds) as db:
        write_page(db, folder / REPORT_NAME, folder, simulated=is_simulated(db))
    log.info("Wrote %s", folder / REPORT_NAME)
