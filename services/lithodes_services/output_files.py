"""How a report and a folder of tables get onto disk."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.system import why_not_written


def csv_bytes(rows: Iterable[Iterable[Any]], written: Callable[[Any], object]) -> bytes:
    """`written` gives each cell that is not text."""
    from lithodes.files.sheet import spreadsheet_safe

    file = io.StringIO(newline="")
    csv.writer(file).writerows(
        [spreadsheet_safe(one) if isinstance(one, str) else written(one) for one in row]
        for row in rows
    )
    # Excel needs the mark to know UTF-8. Some programs trip on it, so plain text goes without.
    return (text := file.getvalue()).encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def csv_rows(file: Path, most: int | None = None) -> list[list[str]]:
    """Of a file that we may have written. One that we cannot have has none."""
    if file.is_symlink() or not file.is_file():
        return []
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
        try:
            return list(islice(csv.reader(lines), most))
        except csv.Error:
            return []


@contextmanager
def as_fault_of(path: Path, option: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, RuntimeError) as failure:
        why = why_not_written(failure) if isinstance(failure, OSError) else failure
        raise InputError(f"cannot be written: {why}", Place(str(path)), option) from None
