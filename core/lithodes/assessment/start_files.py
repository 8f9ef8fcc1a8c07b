"""Starting values from an earlier fit: a `gmacs.par`, our JSON result, or a table."""

import json
from typing import ClassVar, TypeAlias

from pydantic import AliasChoices, ConfigDict, Field

from lithodes.errors import InputError, Place
from lithodes.files.given import AnyTable, as_file
from lithodes.files.limits import MAX_RECORDS, require_within
from lithodes.files.sheet import is_workbook
from lithodes.files.table import Record, read_table
from lithodes.files.text import decode
from lithodes.gmacs.par_file import is_par, par_starts
from lithodes.kinds.starts import Starts
from lithodes.kinds.validation import Row, require_distinct, validate

Start: TypeAlias = "AnyTable | Starts | None"

# A result's own table of parameters has the second.
_NAMES = ("name", "parameter")


class StartRow(Row):
    """Starting values for `--start`. Other columns are ignored."""

    model_config = ConfigDict(extra="ignore")
    key: ClassVar[tuple[str, ...]] = ("name",)

    name: str = Field(validation_alias=AliasChoices(*_NAMES))
    """The parameter's name, as results give it. The column may also be headed `parameter`."""
    value: float
    """Its value in its own units, even if its logarithm is what is estimated."""


def _result_records(text: str, file: str) -> list[Record]:
    try:
        return [Record(dict(cells), Place(file)) for cells in json.loads(text)["parameters"]]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("this is not a result of `lithodes assess --json`", Place(file)) from None


def read_starts(content: bytes, file: str) -> Starts:
    text = "" if is_workbook(content) else decode(content, file).strip()
    if is_par(text):
        return par_starts(content, file)
    records = _result_records(text, file) if text.startswith("{") else read_table(content, file)
    if not records or records[0].cells.keys().isdisjoint(_NAMES):
        problem = "give a gmacs.par, a result of `assess --json`, or a table of name and value"
        raise InputError(problem, Place(file))
    require_within(len(records), MAX_RECORDS, "rows", Place(file))
    rows = tuple(
        validate(StartRow, {**one.cells, "place": one.place}, one.place) for one in records
    )
    require_distinct(rows)
    return Starts(Place(file), by_name={row.name: row.value for row in rows})


def as_starts(start: Start) -> Starts | None:
    if start is None or isinstance(start, Starts):
        return start
    file, content = as_file(start, "start")
    return read_starts(content, file)
