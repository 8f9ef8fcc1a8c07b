"""Tells which records are about the same thing, however each was spelled."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from lithodes.errors import InputError
from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.validation import Row, validate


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
        record = (*model.understood(table, [record])[0], record)[0]
        cells = record.cells
        try:
            cells = model.cells(table, record)
            row = validate(table, {**cells, "place": record.place}, record.place)
        except InputError:
            defaults = {k: one.default for k, one in table.model_fields.items() if one.default}
            year = str(cells.get("year", ""))
            given = {k: tuple(one) if isinstance(one, list) else one for k, one in cells.items()}
            return defaults | given | {"year": int(year) if year.isdecimal() else None}
        return {name: value for name, value in vars(row).items() if name != "place"}

    return [Understood(record, values(record)) for record in records]
