"""The type of a tidy table's column, which a CSV file cannot say for itself."""

import re
from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeAlias

ColumnType: TypeAlias = Literal["text", "integer", "number", "logical", "date"]

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")

_HOLDS: dict[ColumnType, Callable[[Any], object]] = {
    "logical": lambda cell: isinstance(cell, bool) or cell in ("TRUE", "FALSE"),
    "integer": lambda cell: isinstance(cell, int) and not isinstance(cell, bool),
    "number": lambda cell: isinstance(cell, int | float) and not isinstance(cell, bool),
    "date": lambda cell: isinstance(cell, str) and _DATE.fullmatch(cell),
    "text": lambda cell: isinstance(cell, str),
}


def column_type(declared: ColumnType | None, cells: Iterable[Any]) -> ColumnType:
    """The declared one if it suits every cell, or else the narrowest that does."""
    plain = (cell.item() if hasattr(cell, "item") else cell for cell in cells)
    known = [one for one in plain if one not in (None, "")]
    if not known:
        return declared or "number"
    choices = (declared, *_HOLDS) if declared else _HOLDS
    return next((one for one in choices if all(map(_HOLDS[one], known))), "text")
