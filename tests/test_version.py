"""A result says which code made it, whatever an older install left in its metadata."""

from sovrisk.version import VERSION
from tests.support import query


def test_a_run_and_the_command_give_the_sources_version(make_run, cli):
    assert VERSION != "0.1.0"  # Two releases share that number.
    assert query(make_run(), "select sovrisk_version from meta.runs") == [(VERSION,)]
    assert cli("--version").out == f"{VERSION}\n"
