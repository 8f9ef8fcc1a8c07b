"""The types and stocks that come with Lithodes, whatever other plugins are installed."""

from functools import cache
from importlib.metadata import distribution
from typing import Any

from lithodes.kinds.registry import Registry


@cache
def registry() -> Registry:
    own = Registry()
    for entry in distribution("lithodes").entry_points.select(group="lithodes"):
        own.add(entry.load(), "lithodes")
    return own


def built_in(kind: str) -> list[Any]:
    return [registry().method(kind, name) for name in registry().names(kind)]
