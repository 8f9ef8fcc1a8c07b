"""Starting values from an earlier fit: a `gmacs.par`, our JSON result, or a table."""

import json
import re
from dataclasses import dataclass, field
from typing import ClassVar

from pydantic import ConfigDict

from lithodes.errors import InputError, Place
from lithodes.files.limits import MAX_RECORDS, MAX_SETTINGS_BYTES, require_within
from lithodes.files.sheet import is_workbook
from lithodes.files.table import Record, read_table
from lithodes.files.text import decode
from lithodes.gmacs.par_file import read_par
from lithodes.validation import Row, require_distinct, validate


@dataclass(frozen=True)
class Starts:
    place: Place
    by_name: dict[str, float] = field(default_factory=dict)
    """Values in natural units, by our parameter names."""
    by_gmacs_name: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """Values on the scale of estimation, by their names in `gmacs.par`."""


class _StartRow(Row):
    model_config = ConfigDict(extra="ignore")
    key: ClassVar[tuple[str, ...]] = ("name",)

    name: str
    value: float


def _result_records(text: str, file: str) -> list[Record]:
    try:
        return [Record(dict(cells), Place(file)) for cells in json.loads(text)["parameters"]]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError("this is not a result of `lithodes assess --json`", Place(file)) from None


def read_starts(content: bytes, file: str) -> Starts:
    text = "" if is_workbook(content) else decode(content, file).strip()
    if re.search(r"^[ \t]*#[ \t]*(theta|T_pars_est)\[1\]:", text, re.MULTILINE):
        require_within(len(content), MAX_SETTINGS_BYTES, "bytes", Place(file))
        return Starts(Place(file), by_gmacs_name=read_par(decode(content, file), file))
    records = _result_records(text, file) if text.startswith("{") else read_table(content, file)
    if not records or "name" not in records[0].cells:
        problem = "give a gmacs.par, a result of `assess --json`, or a table of name and value"
        raise InputError(problem, Place(file))
    require_within(len(records), MAX_RECORDS, "rows", Place(file))
    rows = tuple(
        validate(_StartRow, {**one.cells, "place": one.place}, one.place) for one in records
    )
    require_distinct(rows)
    return Starts(Place(file), by_name={row.name: row.value for row in rows})
