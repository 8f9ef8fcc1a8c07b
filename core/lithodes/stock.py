"""A stock: validated settings and tables, ready to assess."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar, cast

from pydantic import Field

from lithodes.errors import InputError, Place
from lithodes.files.table import Record
from lithodes.management.settings import Management
from lithodes.proportions import uneven_samples
from lithodes.raw_data import RawData
from lithodes.results import Assessment
from lithodes.settings import Method
from lithodes.starts import Starts
from lithodes.units import Units
from lithodes.validation import Row, require_distinct, validate

FORMAT = 1


class Fallback(Method):
    """A simpler assessment from some of a stock's data, to show beside its own."""

    kind: ClassVar[str] = "fallback"

    def assess(self, stock: "Stock[AssessmentModel]") -> Assessment:
        raise NotImplementedError


class AssessmentModel(Method):
    """A kind of assessment. Its options are the whole of a `stock.toml`."""

    kind: ClassVar[str] = "assessment_model"
    tables: ClassVar[tuple[type[Row], ...]]

    title: str
    units: Units
    simulated: tuple[str, ...] = ()
    """The tables that hold simulated data. Any of them makes the result a demonstration."""
    notes: tuple[str, ...] = ()
    """Shown with every result."""
    fallback: Fallback | None = None
    management: Management = Management()
    raw: dict[str, RawData] = Field(default_factory=dict)

    def demonstration_warning(self) -> list[str]:
        if not self.simulated:
            return []
        return [
            f"A demonstration, not advice. These tables are simulated: {', '.join(self.simulated)}."
        ]

    def part_references(self) -> Mapping[str, str]:
        """For a stock made of others, each part's name and its bundled stock or folder."""
        return {}

    def cells(self, table: type[Row], record: Record) -> dict[str, Any]:
        """A record's cells as its row class takes them."""
        return record.cells

    def check(self, stock: "Stock[Self]") -> None:
        """Raise InputError if the settings and tables disagree."""

    def assess(self, stock: "Stock[Self]", starts: Starts | None, fit: bool) -> Assessment:
        raise NotImplementedError


ModelT = TypeVar("ModelT", bound=AssessmentModel, covariant=True)
RowT = TypeVar("RowT", bound=Row)


@dataclass(frozen=True)
class Stock(Generic[ModelT]):
    settings: ModelT
    tables: Mapping[str, tuple[Row, ...]]
    place: Place
    """Where the settings were read."""
    parts: Mapping[str, "Stock[AssessmentModel]"] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    """From preparing its raw records."""

    def rows(self, table: type[RowT]) -> tuple[RowT, ...]:
        return cast(tuple[RowT, ...], self.tables.get(table.table, ()))

    def fault(self, setting: str, problem: str) -> InputError:
        return InputError(problem, self.place, setting)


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
    warnings: tuple[str, ...] = ()

    def validated(self) -> Stock[AssessmentModel]:
        settings = validate(AssessmentModel, self.settings, self.place)
        tables = {}
        for table in settings.tables:
            tables[table.table] = tuple(
                validate(
                    table, {**settings.cells(table, record), "place": record.place}, record.place
                )
                for record in self.tables.get(table.table, ())
            )
            require_distinct(tables[table.table])
            if uneven := list(uneven_samples(tables[table.table])):
                if not settings.units.unchecked:
                    raise uneven[0]
                # GMACS rescales such rows without a word, and its accepted models must still run.
                note = f"{uneven[0]}. As in GMACS, such samples ({len(uneven)}) are rescaled."
                settings = settings.model_copy(update={"notes": (*settings.notes, note)})
        parts = {name: self.parts[name].validated() for name in settings.part_references()}
        stock = Stock(settings, tables, self.place, parts, self.warnings)
        for name in settings.simulated:
            if name not in tables:
                raise stock.fault(
                    "simulated",
                    f"{name!r} is not one of its own tables: {', '.join(tables) or 'it has none'}",
                )
        settings.check(stock)
        return stock
