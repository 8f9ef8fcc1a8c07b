"""New rows of a series take the place of those that a table had for the same years."""

from collections.abc import Iterable

from lithodes.errors import InputError
from lithodes.files.labels import label_key
from lithodes.files.table import Record


def _covered_by(record: Record, by_year: bool) -> tuple[str, float | None]:
    """Without `by_year`, a row stands for its whole series."""
    try:
        year = float(record.cells.get("year", "nan")) if by_year else None
    except ValueError:
        raise InputError("should be a year", record.place, "year") from None
    return label_key(str(record.cells.get("series", ""))), year


def not_replaced(
    earlier: Iterable[Record], newer: Iterable[Record], by_year: bool = True
) -> list[Record]:
    covered = {_covered_by(one, by_year) for one in newer}
    return [one for one in earlier if _covered_by(one, by_year) not in covered]
