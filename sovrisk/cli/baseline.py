"""`sovrisk baseline`."""

from pathlib import Path

from sovrisk.cli.common import DEFAULTS, AsOf, Common
from sovrisk.cli.studies import load_study
from sovrisk.errors import SovriskError
from sovrisk.series import SIMULATED


def baseline(
    country: str,
    /,
    *,
    output: Path | None = None,
    as_of: AsOf = None,
    force: bool = False,
    common: Common = DEFAULTS,
) -> None:
    """Write the baseline of a country's debt projection to a workbook, to edit and read back.

    Parameters
    ----------
    country
        Its name or ISO code, such as BRA.
    output
        The workbook. By default, baseline-BRA.xlsx for BRA.
    as_of
        Start from the newest computed week up to this date.
    force
        Replace the workbook if it exists, with any edits in it.
    """
    from sovrisk.model.outlook.projection import project
    from sovrisk.report.baseline_workbook import write_baseline
    from sovrisk.results.tables.debt_projections import lines_of
    from sovrisk.warehouse import is_simulated, read

    study = load_study(common.settings(), country, None, as_of, common.warehouse, "table")
    path = output or Path(f"baseline-{study.country}.xlsx")
    if path.suffix.lower() != ".xlsx":
        raise SovriskError(f"{path} would be a workbook. Give --output a name that ends in .xlsx.")
    if path.exists() and not force:
        raise SovriskError(f"{path} exists, and may hold your edits. Give --output, or --force.")

    inputs = study.projection_inputs
    notes = [
        f"{study.country}, week ending {study.week}. Debt is {inputs.debt:.1%} of GDP.",
        f"Baseline: {inputs.source}.",
    ]
    with read(common.warehouse) as db:
        if is_simulated(db):
            notes.insert(0, SIMULATED)
    write_baseline(path, study.country, inputs, lines_of(project(inputs)), notes)
    print(f"Wrote {path} ({inputs.source}). After editing it, run:")
    dated = f" --as-of {as_of}" if as_of else ""
    print(f"  sovrisk whatif {study.country} --baseline {path} --show sustainability{dated}")
