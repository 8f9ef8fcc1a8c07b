"""Where a report goes: a page, and beside it a folder of its tables and figures."""

import csv
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from lithodes.errors import InputError, Place

if TYPE_CHECKING:
    from lithodes.kinds.model import AssessmentModel, Stock

CONTENTS = "contents.csv"
_OUR_FILE = re.compile(r"(table|figure)-\d+-[a-z0-9-]*\.(csv|svg|png)")


def folder_beside(page: Path) -> Path:
    return page.with_name(f"{page.stem}-files")


def folders_of(stock: "Stock[AssessmentModel]") -> set[Path]:
    """Those that its settings and tables were read from, with its base's and its parts'."""
    places = {stock.place.file, *(rows[0].place.file for rows in stock.tables.values() if rows)}
    own = {Path(file).parent for file in places if Path(file).is_file()}
    return own.union(*map(folders_of, stock.parts.values()))


def require_writable(page: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot take a report, or that lies in one of the input folders."""
    try:
        problem = _problem(page, inputs)
    except (OSError, ValueError, RuntimeError) as failure:
        problem = f"cannot be written: {getattr(failure, 'strerror', failure)}"
    if problem:
        raise InputError(problem, Place(str(page)), "--report")


def _problem(page: Path, inputs: Iterable[Path]) -> str | None:
    if page.suffix.lower() not in (".html", ".htm"):
        return "give a file name that ends in .html"
    folder = folder_beside(page)
    for one in inputs:
        if any(own.resolve().is_relative_to(one.resolve()) for own in (page, folder)):
            return f"would write into the input {one}, which is never written to"
    if page.is_dir():
        return "is a folder"
    if not page.parent.is_dir():
        return f"there is no folder {page.parent}"
    if folder.exists() and not (folder.is_dir() and _is_ours(folder)):
        return f"{folder} is in the way, and is not an earlier report's; move it or change the name"
    # Permissions do not tell of a read-only disk.
    with tempfile.TemporaryDirectory(dir=folder if folder.exists() else page.parent):
        return None if os.access(page.parent, os.W_OK) else "its folder cannot be written to"


def _is_ours(folder: Path) -> bool:
    return bool(_earlier_files(folder)) or not any(folder.iterdir())


def _earlier_files(folder: Path) -> list[str]:
    if not (folder / CONTENTS).is_file():
        return []
    with (folder / CONTENTS).open(encoding="utf-8-sig", errors="replace", newline="") as file:
        try:
            return [row[0] for row in csv.reader(file) if row and _OUR_FILE.fullmatch(row[0])]
        except csv.Error:
            return []


def write_files(page: Path, html: bytes, files: Mapping[str, bytes]) -> None:
    """An earlier report stays until all of the new one is on disk. Then only its own files go."""
    folder = folder_beside(page)
    try:
        with tempfile.TemporaryDirectory(dir=page.parent, prefix=".report-") as staging:
            for name, content in {**files, "page": html}.items():
                Path(staging, name).write_bytes(content)
            folder.mkdir(exist_ok=True)
            for name in _earlier_files(folder):
                (folder / name).unlink(missing_ok=True)
            for name in files:
                shutil.move(Path(staging, name), folder / name)
            Path(staging, "page").replace(page)
    except OSError as failure:
        problem = f"cannot be written: {failure.strerror}"
        raise InputError(problem, Place(str(page)), "--report") from None
