"""`[adjustments.BOL]`: the analyst's own step in a country's verdict."""

from datetime import date
from typing import Annotated

from pydantic import Field, StringConstraints

from sovrisk.settings.section import Section


class Adjustment(Section):
    """It counts from the first run that has it, until its end date or its removal."""

    notches: Annotated[float, Field(ge=-9, le=9)]  # Negative is a downgrade.
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    until: date
