"""Hold a reading to the file's description, and complete the description from the reading."""

import pandas as pd

from sovrisk.series import QUOTES
from sovrisk.settings.files import FileSpec, each
from sovrisk.sources.files.date_forms import is_date
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.grid import letter, listed
from sovrisk.sources.files.table import Table


def check_obeyed(table: Table, records: pd.DataFrame) -> None:
    """Refuse what was declared and had no effect."""
    spec, is_series = table.spec, table.kind == "observations"
    had_effect = {
        "series": is_series,
        "dates_across": is_series,
        "unit": is_series or table.kind == "schedules",
        "column": table.kind != "schedules",
        "fiscal_year_end": "fiscal_year_end" in table.guesses,
        "base_currency": is_series and spec.base_currency and records["series"].isin(QUOTES).any(),
    }
    idle = [
        key.replace("_", "-") for key, had in had_effect.items() if getattr(spec, key) and not had
    ]
    idle += [f"role {name}" for name in spec.role if name not in table.used]
    if idle:
        cause = f"nothing in its {table.kind} answers to --{idle[0]}."
        raise OptionNeeded(cause, "Leave that out, or correct it.")


def note_other_columns(table: Table) -> None:
    """Say which columns were not read or, under a whole description, which have come or gone."""
    spec, left_over = table.spec, table.left_over()
    if spec.unused is None:
        is_wide = table.kind == "observations" and not table.used["country"]
        others = [
            i
            for i in left_over
            if i in table.having("") and (is_wide or table.column_has_number[i])
        ]
        if others and not spec.column:
            table.note(f"skipped the columns: {listed(map(table.name, others), 60)}")
        return
    gone = [name for name in each(spec.unused) if not table.matching(name)]
    if gone:
        table.note(f"it no longer has the unused columns {listed(gone, 60)}")
    names = sum(map(each, (spec.column, spec.country_column, *spec.role.values())), ())
    known = table.named((*names, *spec.where, *each(spec.date_column))) | table.left_out
    others = sorted(set(table.filled).difference(known, table.dates, table.months))
    new = [index for index in others if table.samples([index])]
    change = f"its description does not name the columns {listed(map(table.name, new), 60)}"
    if new and any(name == letter(table.matching(name)[0]) for name in names):
        cause = f"{change}, so those that it names by letter may have moved."
        raise OptionNeeded(cause, "Check the letters, and list the other columns under --unused.")
    if new:
        read = listed((table.name(index) for index in new if index not in left_over), 60)
        table.note(f"{change}. Of these, it read {read or 'none'}")


def completed(table: Table, records: pd.DataFrame) -> FileSpec:
    """The description, with whatever the reading has guessed."""
    named = {
        key: tuple(map(table.option_name, found)) for key, found in table.used.items() if found
    }
    roles = {key: names[0] if len(names) == 1 else names for key, names in named.items()}
    found = {"kind": table.kind, "dates_across": table.across, **table.guesses}
    values = roles.pop("value", None)
    if table.kind == "observations" and not table.across:
        heading = table.labels[table.dates[0]][0]
        is_named = not is_date(heading) and table.matching(heading)[:1] == table.dates[:1]
        found["date_column"] = heading if is_named else letter(table.dates[0])
        found["column"] = None if table.months else values
    # A column of series, units or scales goes on speaking for itself.
    for key in ("series", "unit") if table.kind == "observations" else ():
        is_stated = {key, "scale"} & set(roles) or ("series" in roles and not table.spec.series)
        if not is_stated and records[key].nunique() == 1:
            found[key] = records[key].dropna().iloc[0]
    found |= table.spec.model_dump(exclude_defaults=True)
    found["role"] = {
        key: roles[key] for key in roles if key not in table.declared
    } | table.spec.role
    # An empty column is not listed, so that it counts as new once it has values.
    found["unused"] = tuple(table.option_name(i) for i in table.left_over() if table.samples([i]))
    return FileSpec.model_validate(found)
