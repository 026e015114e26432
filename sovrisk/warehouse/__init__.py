"""DuckDB: open, migrate, load, publish."""

from sovrisk.sql import records
from sovrisk.warehouse.access import Connection, is_simulated, read

__all__ = ["Connection", "is_simulated", "read", "records"]
