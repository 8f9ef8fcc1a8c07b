"""The latest assessment, so that its report and tables need not record its model again."""

from collections.abc import Iterator
from typing import Any

from lithodes.kinds.model import Assessed, Stock

_kept: tuple[Assessed, ...] = ()


def keep(assessed: Assessed | None) -> None:
    """Only for one whose models nothing else holds, since a refit may give a model other data."""
    global _kept
    _kept = tuple(_with_parts(assessed)) if assessed else ()


def _with_parts(assessed: Assessed) -> Iterator[Assessed]:
    yield assessed
    for part in assessed.parts.values():
        yield from _with_parts(part)


def kept_for(stock: Stock[Any]) -> object:
    """What its model kept of the fit of this very stock, or None."""
    return next((one.fitted for one in _kept if one.stock is stock), None)
