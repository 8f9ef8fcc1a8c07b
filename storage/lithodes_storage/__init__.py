"""The DuckDB store. Each module keeps one table, and works in a session of the `Store`."""

from lithodes_storage.session import Session
from lithodes_storage.store import Store, StoreError

__all__ = ["Session", "Store", "StoreError"]
