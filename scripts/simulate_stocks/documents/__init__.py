"""A module for each assessment document, whose `tables` yields what its stocks lack."""

import importlib
import pkgutil
from collections.abc import Iterator


def simulated_tables() -> Iterator[tuple[str, str]]:
    """Each table's path among the bundled stocks, and its text."""
    for module in pkgutil.iter_modules(__path__):
        yield from importlib.import_module(f"{__name__}.{module.name}").tables()
