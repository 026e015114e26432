"""Read observations and debt schedules from files as they really come."""

from sovrisk.sources.files.discovery import find_files
from sovrisk.sources.files.errors import OptionNeeded
from sovrisk.sources.files.reader import Reading, describe_file, read_file

__all__ = ["OptionNeeded", "Reading", "describe_file", "find_files", "read_file"]
