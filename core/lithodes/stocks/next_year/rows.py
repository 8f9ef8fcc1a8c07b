"""Tells which records are about the same thing, however each was spelled."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from lithodes.errors import InputError
from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.validation import Row, validate
from lithodes.stocks.length_based.settings import is_length_based

_ANY_SIZE_IN_CLASS = ("size", "from_size")


class Understood(NamedTuple):
    record: Record
    values: dict[str, Any]
    """With the defaults of its series and its table."""

    @property
    def year(self) -> int | None:
        return self.values.get("year")

    def of(self, columns: Sequence[str]) -> tuple[Hashable, ...]:
        return tuple(self.values.get(column) for column in columns)


def understood(
    model: AssessmentModel, table: type[Row], records: Sequence[Record]
) -> list[Understood]:
    """A record that is no valid row is left for the validation of the whole stock to judge."""

    def values(record: Record) -> dict[str, Any]:
        kept, _ = model.understood(table, [record])
        record = kept[0] if kept else _respelled(model, table, record)
        cells = record.cells
        try:
            cells = model.cells(table, record)
            row = validate(table, {**cells, "place": record.place}, record.place)
        except InputError:
            defaults = {
                k: one.default for k, one in table.model_fields.items() if not one.is_required()
            }
            year = str(cells.get("year", ""))
            given = {k: tuple(one) if isinstance(one, list) else one for k, one in cells.items()}
            return defaults | given | {"year": int(year) if year.isdecimal() else None}
        found = {name: value for name, value in vars(row).items() if name != "place"}
        for name in _ANY_SIZE_IN_CLASS:
            if is_length_based(model) and found.get(name):
                with suppress(ValueError):
                    found[name] = model.sizes.breaks[model.sizes.holding(found[name])]
        return found

    return [Understood(record, values(record)) for record in records]


def _respelled(model: AssessmentModel, table: type[Row], record: Record) -> Record:
    """A record with nothing observed is no row, but its names say which row it replaces."""
    names = Record({k: cell for k, cell in record.cells.items() if k in table.key}, record.place)
    try:
        kept, _ = model.understood(table, [names])
    except InputError:
        return record
    return replace(record, cells=record.cells | kept[0].cells) if kept else record
