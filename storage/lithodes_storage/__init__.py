"""The DuckDB store of runs."""

from lithodes_storage.store import Run, Store

__all__ = ["Run", "Store"]
