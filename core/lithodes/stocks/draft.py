"""A stock as written, and its validation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from lithodes.errors import Place
from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import EarlierFit
from lithodes.kinds.table_rows import validated_rows
from lithodes.kinds.validation import require_distinct, validate
from lithodes.results import Finding
from lithodes.stocks.proportions import uneven_samples

FORMAT = 1


def how_to_name(table: str) -> str:
    return f'{{ours}} = "YOURS" under [columns.{table}], or --column {table}.{{ours}}=YOURS'


class RawFile(NamedTuple):
    content: bytes
    label: str


@dataclass(frozen=True)
class Draft:
    """A stock as written, before validation. Stock folders and GMACS folders both become one."""

    settings: dict[str, Any]
    place: Place
    tables: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    parts: Mapping[str, "Draft"] = field(default_factory=dict)
    raw_files: Mapping[tuple[str, str], RawFile] = field(default_factory=dict)
    """By the entry of `raw`, and the table's key there."""
    findings: tuple[Finding, ...] = ()
    earlier_fit: EarlierFit | None = None

    def validated(self) -> Stock[AssessmentModel]:
        settings = validate(AssessmentModel, self.settings, self.place)
        tables, findings = {}, list(self.findings)
        for table in settings.tables:
            records, on_records = settings.understood(table, self.tables.get(table.table, ()))
            how = how_to_name(table.table)
            rows, on_columns = validated_rows(table, records, partial(settings.cells, table), how)
            tables[table.table] = rows
            findings += [*on_records, *on_columns]
            require_distinct(tables[table.table])
            if uneven := list(uneven_samples(tables[table.table])):
                if not settings.units.unchecked:
                    raise uneven[0]
                # GMACS rescales such rows without a word, and its accepted models must still run.
                note = f"{uneven[0]}. As in GMACS, such samples ({len(uneven)}) are rescaled."
                settings = settings.model_copy(update={"notes": (*settings.notes, note)})
        parts = {name: self.parts[name].validated() for name in settings.part_references()}
        stock = Stock(settings, tables, self.place, parts, tuple(findings), self.earlier_fit)
        for name in settings.simulated:
            if name not in tables:
                raise stock.fault(
                    "simulated",
                    f"{name!r} is not one of its own tables: {', '.join(tables) or 'it has none'}",
                )
        settings.check(stock)
        return stock
