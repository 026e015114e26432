"""DuckDB: open, migrate, load, publish."""

from sovrisk.warehouse.access import Connection, is_simulated, read, records

__all__ = ["Connection", "is_simulated", "read", "records"]
