"""Matches the columns of a composition or a curve with the model's size classes."""

import math
from functools import lru_cache
from typing import Any

from lithodes.errors import InputError
from lithodes.files.size_headings import size_span
from lithodes.files.table import Record
from lithodes.kinds.sizes import SizeClasses

# In mm. The class from 100 to 105 is also written 100-104 and 101-105, and so is that from 100.5.
_INSIDE, _OUTSIDE = 1.0, 0.5


@lru_cache(maxsize=4096)
def class_of(column: str, sizes: SizeClasses) -> int | None:
    """None if the column is no size. Raises ValueError for one that is not a single class."""
    if (span := size_span(column)) is None:
        return None
    low, high = span
    if low == high:
        return sizes.holding(low)
    if high == math.inf:
        position, high = len(sizes) - 1, sizes.breaks[-1]
    elif low == -math.inf:
        position, low = 0, sizes.breaks[0]
    else:
        position = sizes.holding((low + high) / 2)
    lower, upper = sizes.breaks[position : position + 2]
    if not all(-_OUTSIDE <= gap <= _INSIDE for gap in (low - lower, upper - high)):
        raise ValueError(
            f"this is not one of the model's size classes, of which the nearest is {lower:g} up to "
            f"{upper:g}; bin the crab as population.size_breaks does"
        )
    return position


def with_sizes_gathered(record: Record, sizes: SizeClasses) -> dict[str, Any]:
    by_class: dict[int, float] = {}
    cells = {}
    for column, cell in record.cells.items():
        try:
            if (position := class_of(column, sizes)) is None:
                cells[column] = cell
                continue
            if position in by_class:
                raise ValueError("another column is for the same size class")
            by_class[position] = _amount(cell)
        except ValueError as failure:
            raise InputError(str(failure), record.place, f"column {column}") from None
    if len(by_class) != len(sizes):
        problem = f"this row has {len(by_class)} size classes and the model has {len(sizes)}"
        blank = next(size for at, size in enumerate(sizes.lower) if at not in by_class)
        problem += f"; the class from {blank:g} has no value"
        if not by_class:
            problem += f". Head each class with a size in it; the table has {', '.join(cells):.300}"
        raise InputError(problem, record.place)
    return {**cells, "by_size": [by_class[position] for position in range(len(sizes))]}


def _amount(cell: Any) -> float:
    try:
        amount = float(cell)
    except ValueError:
        raise ValueError(f"should be a number, not {cell!r:.60}") from None
    if not 0 <= amount < math.inf:
        raise ValueError(f"should be zero or more, not {cell!r:.60}")
    return amount
