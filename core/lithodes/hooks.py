"""What a plugin package can offer. Name its module in the `lithodes` entry-point group."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from pydantic import BaseModel

PROJECT = "lithodes"

hookimpl = pluggy.HookimplMarker(PROJECT)
_hookspec = pluggy.HookspecMarker(PROJECT)


@dataclass(frozen=True)
class BundledStock:
    """A stock folder that commands find by name."""

    name: str
    summary: str
    folder: Path


@dataclass(frozen=True)
class LateMethods:
    """The `METHODS` of a module that is imported only when one of them may be wanted."""

    module: str
    kinds: tuple[str, ...]
    names: tuple[str, ...] = ()
    """Without these, any name of those kinds brings the module in."""


@_hookspec
def lithodes_methods() -> Iterable[type["BaseModel"] | LateMethods]:
    """Return subclasses of the classes in `lithodes.kinds`, each with its own `name`."""
    raise NotImplementedError


@_hookspec
def lithodes_stocks() -> Iterable[BundledStock]:
    """Return stocks."""
    raise NotImplementedError
