"""Where a report goes: a page, and beside it a folder of its tables and figures."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from lithodes.errors import InputError, Place
from lithodes.files.staging import lies_within, replace_files, try_writing_in
from lithodes_services.output_files import as_fault_of, csv_rows
from lithodes_services.report.seal import is_untouched

if TYPE_CHECKING:
    from lithodes.kinds.model import AssessmentModel, Stock
    from lithodes.stocks.draft import Draft

CONTENTS = "contents.csv"
_EDITED = (
    "has been edited, or was not written by Lithodes, so it is not replaced; "
    "give the report another name, or move this file away"
)
_OUR_FILE = re.compile(r"(table|figure)-\d+-[a-z0-9-]*\.(csv|svg|png)")


def folder_beside(page: Path) -> Path:
    return page.with_name(f"{page.stem}-files")


def is_word(page: Path) -> bool:
    return page.suffix.lower() == ".docx"


def folders_of(stock: "Stock[AssessmentModel] | Draft") -> set[Path]:
    """Those that its settings and tables were read from, with its base's and its parts'."""
    places = {stock.place.file, *(rows[0].place.file for rows in stock.tables.values() if rows)}
    own = {Path(file).parent for file in places if Path(file).is_file()}
    return own.union(*map(folders_of, stock.parts.values()))


def require_writable(page: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot take a report, or that lies in one of the input folders."""
    with as_fault_of(page, "--report"):
        problem = _problem(page, inputs)
    if problem:
        raise InputError(problem, Place(str(page)), "--report")


def _problem(page: Path, inputs: Iterable[Path]) -> str | None:
    if page.suffix.lower() not in (".html", ".htm", ".docx"):
        return "give a file name that ends in .html, or in .docx for Word"
    folder = folder_beside(page)
    for one in inputs:
        if any(lies_within(own, one) for own in (page, folder)):
            return f"would write into the input {one}, which is never written to"
    if page.is_dir():
        return "is a folder"
    if _holds_work(page):
        return _EDITED
    if not page.parent.is_dir():
        return f"there is no folder {page.parent}"
    if folder.exists() and not (folder.is_dir() and _is_ours(folder)):
        return f"{folder} is in the way, and is not an earlier report's; move it or change the name"
    for place in filter(Path.exists, (page.parent, folder)):
        try_writing_in(place)
    return None


def _holds_work(page: Path) -> bool:
    return is_word(page) and page.exists() and not is_untouched(page)


def _is_ours(folder: Path) -> bool:
    return bool(_earlier_files(folder)) or not any(folder.iterdir())


def _earlier_files(folder: Path) -> list[Path]:
    listed = (row[0] for row in csv_rows(folder / CONTENTS) if row)
    return [folder / name for name in listed if _OUR_FILE.fullmatch(name)]


def write_files(page: Path, document: bytes, files: Mapping[str, bytes]) -> None:
    """Of an earlier report, only its own files go."""
    folder = folder_beside(page)
    new = {folder / name: content for name, content in files.items()} | {page: document}
    with as_fault_of(page, "--report"):
        # Its author may have saved it since the path was checked.
        if _holds_work(page):
            raise InputError(_EDITED, Place(str(page)), "--report")
        replace_files(_earlier_files(folder), new)
