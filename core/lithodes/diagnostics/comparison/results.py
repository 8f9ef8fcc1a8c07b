"""What `compare` returns. Every difference is from the first run, which is the base."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lithodes.diagnostics.comparison.overlays import RUN, Converted, from_results, from_stocks
from lithodes.diagnostics.result import AboutFits
from lithodes.results import YEAR, Assessment, Column, Result, Table

_SHARE = Column(
    "Relative difference", form="+z.1%", about="The difference as a share of the base's value."
)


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
        yield from _side_by_side(self)
        yield from _inputs(self.runs)
        yield from from_results(self._converted())

    def further(self) -> Iterator[Table]:
        return from_stocks(self._converted())

    def _converted(self) -> list[Converted]:
        base = self.runs[0].assessment
        return [Converted.of(o.label, o.assessment, base, o.biomass_factor) for o in self.runs]


def _by_run(each: Iterable[ComparedQuantity | ComparedYear]) -> Iterator[dict[str, Any]]:
    return (vars(one) | vars(own) for one in each for own in one.values)


def _estimates(unit: str = "") -> dict[str, Column]:
    return {
        "run": RUN,
        "value": Column("Value", unit, about="The value in this run."),
        "se": Column("SE", unit, 3),
        "difference": Column("Difference", unit, about="That value less the base's."),
        "relative_difference": _SHARE,
    }


def _side_by_side(found: Comparison) -> Iterator[Table]:
    about, name = "Advice and reference points by run.", Column("Quantity", of="name")
    rows = _by_run(found.advice)
    yield Table.of("advice", about, rows, quantity=name, unit=Column("Unit"), **_estimates())
    yield Table.of(
        "runs",
        "The runs, the first of which is the base, and how far each can be compared with it.",
        found.runs,
        run=RUN,
        stock=Column("Stock", of="assessment.stock"),
        converged=Column("Converged", of="assessment.converged"),
        year=replace(YEAR, of="assessment.advice.year"),
        tier=Column("Tier", of="assessment.advice.tier"),
        inputs_compared=Column(
            "Inputs compared",
            type="logical",
            about="Its settings and data were compared with the base's.",
        ),
        likelihood_comparable=Column(
            "Likelihood comparable",
            type="logical",
            about="It has the base's data and weights. Blank if that is not known.",
        ),
        biomass_factor=Column(
            "Factor on its biomass", form="g", about="What turns its biomass into the base's unit."
        ),
    )
    yield Table.of(
        "summary",
        "The run that the others are compared with, and the unit that all biomass is brought to.",
        [found],
        base=Column(
            "Base", of=lambda _: found.runs[0].label, type="text", about="The label of the base."
        ),
        biomass_unit=Column("Unit of biomass", type="text", about="The base's unit."),
    )
    rows = _by_run(found.mmb)
    yield Table.of("mmb", "MMB by run.", rows, year=YEAR, **_estimates(found.biomass_unit))
    for field, key, about, form in (
        ("likelihood", "component", "Weighted negative log-likelihoods by component.", ",.3f"),
        ("likelihood_terms", "term", "The likelihood by data series and penalty.", ",.3f"),
        ("parameter_counts", "section", "Estimated parameters.", ",.0f"),
    ):
        yield Table.of(
            field,
            about,
            _by_run(getattr(found, field)),
            **{key: Column("Name", of="name", type="text", about=f"The {key}'s name.")},
            run=RUN,
            value=Column("Value", form=form, about="The value in this run."),
            difference=Column("Difference", form=f"+z{form}", about="That value less the base's."),
        )


def _cells(row: Mapping[str, Any]) -> str:
    return "; ".join(f"{one.setting}: {one.base} to {one.value}" for one in row["columns"])


def _inputs(runs: Sequence[ComparedRun]) -> Iterator[Table]:
    yield Table.of(
        "setting_differences",
        "Settings that differ from the base's.",
        (vars(run) | vars(one) for run in runs for one in run.settings),
        run=RUN,
        setting=Column("Setting", type="text", about="Its path in stock.toml."),
        base=Column("In the base", type="text", about="Its value in the base, if it has one."),
        value=Column("In this run", type="text", about="Its value in this run, if it has one."),
    )
    data = [vars(run) | vars(one) for run in runs for one in run.data]
    keys = {"run": RUN, "table": Column("Table"), "series": Column("Series")}
    counts = {
        one: Column(one.capitalize(), type="integer", about=f"How many rows are {one}.")
        for one in ("added", "removed", "changed", "unchanged")
    }
    about = "Rows of data that differ from the base's."
    yield Table.of("data_differences", about, data, **keys, **counts)
    yield Table.of(
        "row_differences",
        "The rows that differ, up to 200 for each series.",
        (table | vars(row) for table in data for row in table["rows"]),
        **keys,
        change=Column("Change", type="text", about="added, removed or changed."),
        row=Column("Row", type="text", about="What tells it from the table's other rows."),
        cells=Column(
            "Cells", of=_cells, type="text", about="For a changed row, the cells that differ."
        ),
    )
