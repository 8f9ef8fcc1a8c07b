"""A stock as written, and its validation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from lithodes.errors import Place
from lithodes.files.table import Record
from lithodes.kinds.history import HISTORY_TABLES
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import CarriedStarts, EarlierFit
from lithodes.kinds.table_rows import validated_rows
from lithodes.kinds.validation import require_distinct, validate
from lithodes.results import Finding
from lithodes.results.findings import SIMULATED_DATA
from lithodes.spelling import not_among
from lithodes.stocks.history.validation import with_history
from lithodes.stocks.proportions import about_proportions
from lithodes.stocks.table_columns import ColumnsByTable


def how_to_name(table: str) -> str:
    return f'{{ours}} = "YOURS" under [columns.{table}], or --column {table}.{{ours}}=YOURS'


def _takes_uneven_samples(settings: AssessmentModel) -> bool:
    """GMACS rescales them without a word, and 0.1.0 imported them as they were."""
    return settings.units.unchecked and not getattr(settings, "strict_proportions", False)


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
    sources: Mapping[str, str] = field(default_factory=dict)
    """As in `Stock`."""
    columns: ColumnsByTable = field(default_factory=dict)
    """The names that its files gave our columns, and that tables which replace them may give."""
    earlier_fit: EarlierFit | None = None
    starts: CarriedStarts | None = None
    checksums: Mapping[str, str] = field(default_factory=dict, compare=False)
    """As in `Stock`."""
    unfinished_year: int | None = None
    """As in `Stock`."""

    def every_checksum(self) -> dict[str, str]:
        """With those of its parts."""
        each = [*(part.every_checksum() for part in self.parts.values()), self.checksums]
        return {name: checksum for one in each for name, checksum in one.items()}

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
            findings += about_proportions(rows, _takes_uneven_samples(settings))
        # Marked rows label their table, and `demonstration` then says so once for all tables.
        if marked := [o for o in findings if o.code == SIMULATED_DATA and o.table in tables]:
            simulated = dict.fromkeys([*settings.simulated, *(one.table for one in marked)])
            settings = settings.model_copy(update={"simulated": tuple(simulated)})
            findings = [one for one in findings if one not in marked]
        parts = {name: self.parts[name].validated() for name in settings.part_references()}
        stock = Stock(
            settings,
            tables,
            self.place,
            parts,
            findings=tuple(findings),
            sources=self.sources,
            earlier_fit=self.earlier_fit,
            starts=self.starts,
            unfinished_year=self.unfinished_year,
            checksums=self.every_checksum(),
        )
        for name in settings.simulated:
            if name not in tables:
                raise stock.fault("simulated", not_among(name, tables, "its own tables"))
        settings.check(stock)
        has_history = any(self.tables.get(table.table) for table in HISTORY_TABLES)
        return with_history(stock, self.tables) if has_history else stock
