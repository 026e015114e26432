"""Line the ratings, the default spells and any material arrears up with the weeks."""

from sovrisk.model.rating_scale import RATING_NAMES
from sovrisk.sql import statement
from sovrisk.tasks.stage import Run, stage


@stage
def store_outcomes(run: Run) -> None:
    """Store `weekly_outcomes`, with a row for each balance sheet."""
    levels = run.settings.levels
    materiality = {
        "material": levels.material_arrears,
        "countries": list(levels.countries),
        "shares": [own.material_arrears for own in levels.countries.values()],
    }
    with run.connect() as db:
        spells = db.execute(statement("queries/arrears_spells"), materiality).df()
        run.store(db, "meta.arrears_spells", spells)
        db.execute(
            f"create or replace temp table built as {statement('transforms/weekly_outcomes')}",
            {"rating_names": list(RATING_NAMES)},
        )
        run.store(db, "weekly_outcomes", "built")
