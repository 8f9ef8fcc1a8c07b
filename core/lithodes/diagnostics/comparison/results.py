"""What `compare` returns. Every difference is from the first run, which is the base."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lithodes.diagnostics.comparison import tables
from lithodes.diagnostics.result import AboutFits
from lithodes.results import Assessment, Result, Table


@dataclass(frozen=True)
class SettingDifference:
    setting: str
    """Its dotted path in stock.toml."""
    base: str | None
    """As text. None where the run has no such setting."""
    value: str | None


@dataclass(frozen=True)
class RowDifference:
    change: str
    """added, removed or changed."""
    row: str
    """What tells it from the table's other rows."""
    columns: tuple[SettingDifference, ...]
    """For a changed row, the cells that differ."""


@dataclass(frozen=True)
class TableDifference:
    table: str
    series: str
    """Empty for a table that has no series."""
    added: int
    removed: int
    changed: int
    unchanged: int
    rows: tuple[RowDifference, ...]
    """The first 200. The counts are of all."""


@dataclass(frozen=True)
class ComparedRun:
    label: str
    assessment: Assessment
    """In the run's own units."""
    inputs_compared: bool
    """False if this run or the base is only a saved result."""
    likelihood_comparable: bool | None
    """Whether it has the base's data, weights and likelihoods. None if that is not known."""
    biomass_factor: float | None
    """Turns its biomass into the comparison's unit. None if nothing can."""
    settings: tuple[SettingDifference, ...]
    data: tuple[TableDifference, ...]


@dataclass(frozen=True)
class ComparedValue:
    label: str
    value: float | None
    se: float | None = None
    difference: float | None = None
    relative_difference: float | None = None
    """As a share of the base's value. Likelihoods have none."""


@dataclass(frozen=True)
class ComparedQuantity:
    name: str
    unit: str
    values: tuple[ComparedValue, ...]
    """One for each run, in their order."""


@dataclass(frozen=True)
class ComparedYear:
    year: int
    values: tuple[ComparedValue, ...]


@dataclass(frozen=True)
class Comparison(AboutFits):
    simulated: bool
    """Some run has simulated data."""
    biomass_unit: str
    runs: tuple[ComparedRun, ...]
    advice: tuple[ComparedQuantity, ...]
    """Named as the fields of `Advice`."""
    likelihood: tuple[ComparedQuantity, ...]
    """The components, then `objective`."""
    likelihood_terms: tuple[ComparedQuantity, ...]
    parameter_counts: tuple[ComparedQuantity, ...]
    """By the section of the settings, then `total`."""
    mmb: tuple[ComparedYear, ...]
    warnings: tuple[str, ...] = ()

    def holds(self) -> Iterable[tuple[str, Result]]:
        return [(run.label, run.assessment) for run in self.runs]

    @property
    def title(self) -> str:
        return f"Differences are from {self.runs[0].label}."

    def tidy(self) -> Iterator[Table]:
        yield from tables.side_by_side(self)
        yield from tables.inputs(self.runs)
