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


@_hookspec
def lithodes_methods() -> Iterable[type["BaseModel"]]:
    """Return subclasses of the classes in `lithodes.kinds`, each with its own `name`."""
    raise NotImplementedError


@_hookspec
def lithodes_stocks() -> Iterable[BundledStock]:
    """Return stocks."""
    raise NotImplementedError
