"""What a reader must know about a valuation, where its numbers alone would mislead."""

import numpy as np

from sovrisk.model.policy.financing import why_shut_out
from sovrisk.model.policy.reserves import is_left_short
from sovrisk.model.shocks.outcome import Outcome
from sovrisk.model.shocks.shock import Shock

SEPARATOR = "; "


def notes_on(outcome: Outcome, shock: Shock) -> list[str]:
    """Remarks on one outcome of this shock, each a clause."""
    position = outcome.position
    notes = position.spec.notes(outcome, shock)
    if shock.moves("depreciation") and not position.has_own_currency:
        notes.append("the country uses the dollar, so a depreciation stands for giving it up")
    is_lengthened = outcome.effect.foreign_maturity_years or outcome.effect.local_maturity_years
    if is_lengthened and (position.evidence.in_default or why_shut_out(position)):
        notes.append("longer maturities need the creditors' consent, and may count as a default")
    if outcome.effect.is_default:
        notes.append("restructuring debt to private creditors is a default")
    if outcome.effect.reliefs:
        notes.append("what it costs in growth, in banks and in access to markets is not counted")
    if is_left_short(outcome):
        notes.append("it leaves reserves below adequate, which the distance does not count")

    inflation = float(position.inflation + shock.inflation)
    basis = "assumed inflation" if np.isnan(position.sheet.inflation) else "inflation"
    if outcome.shock.local_rate > shock.local_rate:
        notes.append(f"a rate below {basis} of {inflation:.1%} buys nothing")
    return notes


def as_text(notes: list[str]) -> str | None:
    """The value of a `note` column."""
    return SEPARATOR.join(notes) or None
