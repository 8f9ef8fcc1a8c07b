"""A kind of assessment, and a stock of that kind: validated settings and tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Self, TypeVar, cast

from pydantic import Field

from lithodes.errors import InputError, Place
from lithodes.files.table import Record
from lithodes.kinds.management import Management
from lithodes.kinds.raw_data import RawData
from lithodes.kinds.settings import Method
from lithodes.kinds.starts import Starts
from lithodes.kinds.units import Units
from lithodes.kinds.validation import Row
from lithodes.results import Assessment, Finding, Table, about_cases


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

    def demonstration(self) -> list[Finding]:
        """The finding that every result from simulated tables must have."""
        lead = "A demonstration, not advice. These tables are simulated"
        return about_cases("simulated_data", "note", lead, self.simulated)

    def demonstration_warning(self) -> list[str]:
        return [one.message for one in self.demonstration()]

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

    def further_tables(self, stock: "Stock[Self]", result: Assessment) -> Iterable[Table]:
        """Tables beyond those of every assessment. They are made only when someone asks."""
        return ()


ModelT = TypeVar("ModelT", bound=AssessmentModel, covariant=True)
RowT = TypeVar("RowT", bound=Row)


@dataclass(frozen=True)
class Stock(Generic[ModelT]):
    settings: ModelT
    tables: Mapping[str, tuple[Row, ...]]
    place: Place
    """Where the settings were read."""
    parts: Mapping[str, "Stock[AssessmentModel]"] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    """From preparing its raw records, or completing its season."""

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(one.message for one in self.findings)

    def rows(self, table: type[RowT]) -> tuple[RowT, ...]:
        return cast(tuple[RowT, ...], self.tables.get(table.table, ()))

    def fault(self, setting: str, problem: str) -> InputError:
        return InputError(problem, self.place, setting)
