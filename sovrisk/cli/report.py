"""`sovrisk report`."""

from pathlib import Path

from sovrisk.cli.common import DEFAULTS, AsOf, Common, country_codes
from sovrisk.errors import SovriskError


def report(
    *countries: str,
    country: tuple[str, ...] = (),
    as_of: AsOf = None,
    output: Path | None = None,
    common: Common = DEFAULTS,
) -> None:
    """Write the HTML report of the last run, and print its path.

    Parameters
    ----------
    countries
        Report only on these, by name or code. By default, on all.
    country
        The same as naming it without the option.
    as_of
        Report on the last week that ends by this day, as today's data show it.
    output
        The .html file to write. By default it is in the report folder, and is report.html unless
        countries or a date add to the name.
    """
    from sovrisk.report.contents import Scope
    from sovrisk.report.page import file_name, write_page
    from sovrisk.settings import Settings
    from sovrisk.warehouse import is_simulated
    from sovrisk.warehouse.ranking import ranking_query, ranking_week

    if output and output.suffix.lower() not in (".html", ".htm"):
        raise SovriskError(f"--output {output} is not an HTML file. End its name in .html.")
    with common.read_warehouse() as db:
        scope = Scope(
            week=ranking_week(db, as_of) if as_of else None,
            ranking=ranking_query(db, as_of),
            countries=tuple(country_codes([*countries, *country])),
        )
        simulated = is_simulated(db)
        # As in the demo itself, simulated results stay out of the real report's folder.
        settings = Settings() if simulated else common.settings()
        folder = settings.report_folder_for(common.warehouse)
        path = output or folder / file_name(scope)
        write_page(db, path, folder, simulated=simulated, scope=scope)
    print(path)
