"""Validates a whole table's rows, and accounts for its columns."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, TypeVar

from pydantic import AliasChoices

from lithodes.errors import InputError, Place
from lithodes.files.column_names import (
    HOW_TO_NAME,
    found_among,
    is_remark,
    no_such_column,
    unused_columns,
)
from lithodes.files.table import Record
from lithodes.kinds.validation import NO_COLUMNS, Row, validate
from lithodes.results import Finding
from lithodes.spelling import UNKNOWN_NAME

RowT = TypeVar("RowT", bound=Row)


def columns_of(row: type[Row]) -> list[str]:
    return [name for name in row.model_fields if name not in NO_COLUMNS]


def validated_rows(
    row: type[RowT],
    records: Sequence[Record],
    cells: Callable[[Record], dict[str, Any]] = attrgetter("cells"),
    how: str = HOW_TO_NAME,
) -> tuple[tuple[RowT, ...], list[Finding]]:
    """The rows, and a note on any columns that they ignore. `how` is as for `no_such_column`."""
    rows = []
    for record in records:
        try:
            rows.append(validate(row, {**cells(record), "place": record.place}, record.place))
        except InputError as fault:
            raise _about_columns(fault, row, record, cells, how) from None
    filled = dict.fromkeys(name for record in records for name in record.cells)
    is_lenient, known = row.model_config.get("extra") == "ignore", _known(row)
    ignored = (name for name in filled if name not in known and (is_lenient or is_remark(name)))
    return tuple(rows), unused_columns(ignored, getattr(row, "table", None))


def _known(row: type[Row]) -> set[str]:
    aliases = [field.validation_alias for field in row.model_fields.values()]
    choices = (one.choices if isinstance(one, AliasChoices) else [one] for one in aliases)
    return {*row.model_fields, *(one for each in choices for one in each if isinstance(one, str))}


def _about_columns(
    fault: InputError,
    row: type[Row],
    record: Record,
    cells: Callable[[Record], dict[str, Any]],
    how: str,
) -> InputError:
    """A fault that lies in the header is worded as one, and not as the first row's."""
    found, ours = [*record.cells, *record.blank], columns_of(row)
    try:
        given = [*cells(record), *record.blank]
    except InputError:
        given, wanted = found, [name for name in ours if name == fault.field]
    else:
        wanted = [name for name in ours if row.model_fields[name].is_required()]
    is_unknown = fault.field in record.cells and not found_among(fault.field, _known(row))
    missing = [name for name in wanted if not found_among(name, given)]
    if missing and (is_unknown or fault.field in missing):
        # What the stock's settings give is not wanted of the table.
        wanted = [name for name in wanted if name in missing or name in found]
        return no_such_column(missing[0], found, wanted, Place(record.place.file), how)
    if is_unknown and fault.problem.startswith(UNKNOWN_NAME):
        problem = (
            f"{fault.problem}{'' if fault.problem.endswith('?') else '.'} "
            f"The table has {', '.join(found):.400}, and may have "
            f"{', '.join(ours)}. If it is one of those, give {how.format(ours='OURS')}; "
            f"to leave it out, name it ignored_{fault.field}"
        )
        return InputError(problem, fault.place, fault.field)
    return fault
