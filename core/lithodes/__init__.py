"""Stock assessment for Alaska's crab fisheries."""

from typing import TYPE_CHECKING, Any

from lithodes.errors import InputError, UnsupportedOptionError
from lithodes.results import Advice, Assessment

if TYPE_CHECKING:
    from lithodes.api import assess, import_gmacs, project, read_stock, tac, unfinished_season

__all__ = [
    "Advice",
    "Assessment",
    "InputError",
    "UnsupportedOptionError",
    "assess",
    "import_gmacs",
    "project",
    "read_stock",
    "tac",
    "unfinished_season",
]


def __getattr__(name: str) -> Any:
    # NumPy and CasADi load only when a function is asked for, so `--help` answers at once.
    if name not in __all__:
        raise AttributeError(f"module 'lithodes' has no attribute {name!r}")
    from lithodes import api

    return getattr(api, name)
