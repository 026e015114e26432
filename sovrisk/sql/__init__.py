"""SQL as package data: one statement a file, named for what it makes."""

from importlib.resources import files


def statement(name: str) -> str:
    """The text of one file, such as `transforms/balance_sheets`."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def listing(folder: str) -> list[str]:
    """The names in a folder, in order, as `statement` and `listing` take them."""
    entries = files(__name__).joinpath(folder).iterdir()
    return sorted(f"{folder}/{entry.name.removesuffix('.sql')}" for entry in entries)
