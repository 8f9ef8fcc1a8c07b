"""A kind of assessment, and a stock of that kind: validated settings and tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Literal, Self, TypeAlias, TypeVar, cast

import numpy as np
from pydantic import Field

from lithodes.errors import InputError, Place
from lithodes.files.table import Record
from lithodes.kinds.abundance import Abundance
from lithodes.kinds.advice_rules import AdviceRules
from lithodes.kinds.future import Future
from lithodes.kinds.history import ManagementHistory
from lithodes.kinds.management import Management
from lithodes.kinds.raw_data import RawData
from lithodes.kinds.searching import Searching
from lithodes.kinds.settings import Method
from lithodes.kinds.starts import EarlierFit, Starts
from lithodes.kinds.units import Units
from lithodes.kinds.validation import Row
from lithodes.results import Assessment, Finding, Table, about_cases
from lithodes.results.findings import SIMULATED_DATA
from lithodes.results.result import HasFindings

Ability: TypeAlias = Literal["tac", "project", "peel"]
_GIVEN_BY = {"tac": "final_abundance", "project": "future_paths", "peel": "peeled_stock"}


class Fallback(Method):
    """A simpler assessment from some of a stock's data, to show beside its own.

    Example: fallback = ...
    """

    kind: ClassVar[str] = "fallback"

    def assess(self, stock: "Stock[AssessmentModel]") -> Assessment:
        raise NotImplementedError


class AssessmentModel(Method):
    """A kind of assessment. Its options are the whole of a `stock.toml`.

    Only `assess` is needed. With `advice_rules`, `final_abundance` gives it a TAC and
    `future_paths` projections. `peeled_stock` gives it a retrospective analysis.

    Example: type = ...
    """

    kind: ClassVar[str] = "assessment_model"
    tables: ClassVar[tuple[type[Row], ...]]

    title: str
    """The stock's name, as results and reports show it."""
    units: Units
    """The units of the stock's tables, settings and results."""
    simulated: tuple[str, ...] = ()
    """The tables that hold simulated data, such as `indices`. Any of them labels the result as a
    demonstration, until it is replaced. A survey or Tier 5 table may instead have a column
    `simulated` that is true."""
    notes: tuple[str, ...] = ()
    """Remarks to show with every result."""
    fallback: Fallback | None = None
    """A simpler assessment to show beside the stock's own."""
    management: Management = Management()
    """Past limits and catches for the status tests, and the harvest strategy that sets the TAC."""
    raw: dict[str, RawData] = Field(default_factory=dict)
    """Data series to make from raw fishery records, each under its series' name. Only a
    length-based stock takes them."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        has_own = cls.assessed is not AssessmentModel.assessed
        if has_own and "assess" in vars(cls) and "assessed" not in vars(cls):
            raise TypeError(f"{cls.__name__}.assess would never be called; extend assessed")
        if "assessed" in vars(cls) and "searched" not in vars(cls):
            # A parent's search would pass by this model's own way of fitting.
            cls.searched = AssessmentModel.searched  # type: ignore[method-assign]

    def demonstration(self) -> list[Finding]:
        """The finding that every result from simulated tables must have."""
        lead = "A demonstration, not advice. These tables are simulated"
        return about_cases(SIMULATED_DATA, "note", lead, self.simulated)

    def demonstration_warning(self) -> list[str]:
        return [one.message for one in self.demonstration()]

    def part_references(self) -> Mapping[str, str]:
        """For a stock made of others, each part's name and its bundled stock or folder."""
        return {}

    def understood(
        self, table: type[Row], records: Sequence[Record]
    ) -> tuple[Sequence[Record], Sequence[Finding]]:
        """A table's records before validation, with findings on any that it changes or drops."""
        return records, ()

    def cells(self, table: type[Row], record: Record) -> dict[str, Any]:
        """A record's cells as its row class takes them."""
        return record.cells

    def check(self, stock: "Stock[Self]") -> None:
        """Raise InputError if the settings and tables disagree."""

    def doubts_about_data(self, stock: "Stock[Self]") -> Iterable[Finding]:
        """What is valid and looks like a slip. `check` asks this, and so does every assessment."""
        return ()

    def assess(self, stock: "Stock[Self]", starts: Starts | None, fit: bool) -> Assessment:
        raise NotImplementedError

    def further_tables(self, stock: "Stock[Self]", result: Assessment) -> Iterable[Table]:
        """Tables beyond those of every assessment. They are made only when someone asks."""
        return ()

    def assessed(self, stock: "Stock[Self]", starts: Starts | None, fit: bool) -> "Assessed":
        """Write this too, to keep more of a fit than its result for the functions below."""
        return Assessed(stock, self.assess(stock, starts, fit))

    def searched(
        self, stock: "Stock[Self]", starts: Starts | None, searching: Searching
    ) -> "Assessed":
        """A fit that looks beyond its first minimum. By default, the model's only kind of fit."""
        return self.assessed(stock, starts, True)

    def can(self, ability: Ability) -> bool:
        """Asked before a fit. By default, whether the model has written the function for it."""
        function = _GIVEN_BY[ability]
        return getattr(type(self), function) is not getattr(AssessmentModel, function)

    def advice_rules(self) -> AdviceRules | None:
        """None for a stock that asks for no advice."""
        return None

    def final_abundance(self, assessed: "Assessed") -> Abundance:
        """The crab as the last fitted year ends, for a harvest strategy."""
        raise stock_cannot(assessed.stock, "a TAC")

    def recent_dead_catch(
        self, assessed: "Assessed", fleets: Sequence[str], years: int
    ) -> float | None:
        """What some fleets killed in a year, as a mean of the last few. None if it is not known."""
        return None

    def landed_catch(self, stock: "Stock[Self]") -> Mapping[int, float]:
        """The retained biomass of each year for which the data give all of it. Never a fit's."""
        return {}

    def check_policy(self, stock: "Stock[Self]", policy: str) -> None:
        """Raise InputError if the stock cannot be projected under this policy."""

    def future_paths(
        self, assessed: "Assessed", paths: int, draws: int, random: "np.random.Generator"
    ) -> Future:
        """The paths share `draws` sets of parameters. With none, they all have the estimates."""
        raise stock_cannot(assessed.stock, "a projection")

    def data_years(self, stock: "Stock[Self]") -> range:
        """From the first data to the last fitted year. By default, the years of all its rows."""
        each = (getattr(row, "year", None) for rows in stock.tables.values() for row in rows)
        years = [year for year in each if year is not None]
        return range(min(years, default=0), max(years, default=0) + 1)

    def peeled_stock(self, stock: "Stock[Self]", years: int) -> "Peeled":
        """The stock as it would have been assessed some years earlier."""
        raise stock_cannot(stock, "retro")


ModelT = TypeVar("ModelT", bound=AssessmentModel, covariant=True)
RowT = TypeVar("RowT", bound=Row)


@dataclass(frozen=True)
class Stock(HasFindings, Generic[ModelT]):
    settings: ModelT
    tables: Mapping[str, tuple[Row, ...]]
    place: Place
    """Where the settings were read."""
    parts: Mapping[str, "Stock[AssessmentModel]"] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    """From reading its files, preparing its raw records, or completing its season."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """By the file of a row's place, how a result names it."""
    earlier_fit: EarlierFit | None = None
    starts: Starts | None = None
    """Last year's estimates, from which a fit starts unless it is given others."""
    checksums: Mapping[str, str] = field(default_factory=dict, compare=False, kw_only=True)
    """The SHA-256 of each file that it was read from, by the file's name in a result."""
    history: ManagementHistory = field(default_factory=ManagementHistory, kw_only=True)
    """What was set and caught in past seasons."""
    unfinished_year: int | None = None
    """A season still under way, whose catch is estimated from the data to date."""

    def rows(self, table: type[RowT]) -> tuple[RowT, ...]:
        return cast(tuple[RowT, ...], self.tables.get(table.table, ()))

    def fault(self, setting: str, problem: str) -> InputError:
        return InputError(problem, self.place, setting)


def stock_cannot(stock: Stock[AssessmentModel], purpose: str) -> InputError:
    problem = f"{purpose} needs a length-based model, or another that offers it"
    return stock.fault("type", f"{problem}; {stock.settings.name} does not")


@dataclass(frozen=True)
class Assessed:
    """A stock with its result."""

    stock: Stock[Any]
    result: Assessment
    fitted: Any = None
    """Whatever else its model keeps of the fit."""
    parts: Mapping[str, "Assessed"] = field(default_factory=dict)
    centre_draws: bool = True
    """Whether `future_paths` is asked to bring the medians of its draws to the advice."""


@dataclass(frozen=True)
class Peeled:
    """A stock without its last years."""

    stock: Stock[Any]
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The new names of parameters, such as those of blocks that now end sooner."""
    dropped: tuple[str, ...] = ()
    """What lies wholly in the years taken off."""
    findings: tuple[Finding, ...] = ()
