"""Validates settings and rows, and words the first fault for the person who typed it."""

import re
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from pydantic import BaseModel, ValidationError

from lithodes.errors import InputError, MissingPluginError, Place
from lithodes.files.column_names import is_remark
from lithodes.kinds.registry import NotInstalled
from lithodes.kinds.settings import Method, Settings
from lithodes.spelling import UNKNOWN_NAME, did_you_mean

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

Model = TypeVar("Model", bound=BaseModel)

NO_COLUMNS = ("place", "by_size")
"""The fields of a row that no column is named for."""

_QUOTED = re.compile(r"'([^']*)'")
_WHOLE_WITH_EXPONENT = re.compile(r"[0-9]+(\.[0-9]*)?[eE]\+?[0-9]{1,2}")


class Row(Settings):
    """One validated row of a table."""

    table: ClassVar[str]
    """The table's file name, without its ending."""
    key: ClassVar[tuple[str, ...]] = ()
    """The columns that no two rows may share."""

    place: Place

    def fault(self, field: str, problem: str) -> InputError:
        return InputError(problem, self.place, field)


def _field(location: tuple[int | str, ...]) -> str:
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".")


def suggestion(
    model: type[BaseModel], given: Any, fault: "ErrorDetails", beside: Collection[str] = ()
) -> str:
    """For an unknown key or a value that is none of its choices, "; did you mean ...?".

    `beside` are keys that may stand with the model's own, and were taken out before validation.
    """
    from lithodes.kinds.shapes import shapes_at

    if fault["type"] in ("literal_error", "enum"):
        return did_you_mean(fault["input"], _QUOTED.findall(fault.get("ctx", {})["expected"]))
    if fault["type"] != "extra_forbidden":
        return ""
    *above, key = fault["loc"]
    sections = [one.section for one in shapes_at(model, given, above) if one.section]
    known = [name for one in sections for name in one.model_fields]
    known = [name for name in known if not (issubclass(model, Row) and name in NO_COLUMNS)]
    known += ["type" for one in sections if issubclass(one, Method)]
    return did_you_mean(key, [*known, *(() if above else beside)])


def _fault(
    model: type[BaseModel],
    given: Any,
    failure: ValidationError,
    place: Place,
    beside: Collection[str],
) -> InputError:
    faults = failure.errors(include_url=False)
    # A misspelt name is also a missing one, and the spelling is the news.
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    if fault["type"] == "extra_forbidden":
        problem = UNKNOWN_NAME
    elif fault["type"] == "missing":
        problem = "a value is needed"
    elif fault["type"] == "value_error":
        problem = fault["msg"].removeprefix("Value error, ")
    else:
        problem = f"{fault['msg'].replace('Input should', 'should')}, not {fault['input']!r:.60}"
    problem += suggestion(model, given, fault, beside)
    lacks_plugin = any(isinstance(one.get("ctx", {}).get("error"), NotInstalled) for one in faults)
    kind = MissingPluginError if lacks_plugin else InputError
    return kind(problem, place, _field(fault["loc"]) or None)


def _respelled(row: type[Row], given: dict[str, Any], failure: ValidationError) -> dict[str, Any]:
    """Cells whose meaning is plain, though they are not spelled as the row class has them."""
    cells = dict(given)
    fields = {name.replace("_", ""): name for name in row.model_fields}
    for fault in failure.errors(include_url=False):
        name = str(fault["loc"][0]) if fault["loc"] else ""
        if not isinstance(cell := cells.get(name), str):
            continue
        if fault["type"] == "literal_error":
            cells[name] = cell.lower()
        elif fault["type"] == "int_parsing" and _WHOLE_WITH_EXPONENT.fullmatch(cell):
            cells[name] = float(cell)
        elif fault["type"] == "extra_forbidden" and is_remark(name):
            del cells[name]
        elif fault["type"] == "extra_forbidden" and fields.get(name, name) not in given:
            cells[fields[name]] = cells.pop(name)
    return cells


def validate(
    model: type[Model], given: dict[str, Any], place: Place, beside: Collection[str] = ()
) -> Model:
    try:
        return model.model_validate(given)
    except ValidationError as failure:
        if issubclass(model, Row) and (cells := _respelled(model, given, failure)) != given:
            return validate(model, cells, place)
        raise _fault(model, given, failure, place, beside) from None


def require_distinct(rows: tuple[Row, ...]) -> None:
    seen: dict[tuple[object, ...], Row] = {}
    for row in rows:
        if row.key:
            earlier = seen.setdefault(tuple(getattr(row, name) for name in row.key), row)
            if earlier is not row:
                raise row.fault(", ".join(row.key), f"this row repeats line {earlier.place.line}")
