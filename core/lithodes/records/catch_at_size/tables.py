"""The tables behind catch at size. Each is checked when a method first asks for it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.rows import labels, one_row_each, rows_by, years_of
from lithodes.maths import Array
from lithodes.records.catch_at_size.settings import CatchAtSizeSettings
from lithodes.results import Finding

# With one of these, a vessel's year is spread over rows that add up.
_LANDING_COLUMNS = ("ticket", "trip", "date", "landing_date")


@dataclass(frozen=True)
class CatchAtSizeTables:
    samples: Columns
    catches: Columns | None = None
    pots: Columns | None = None
    effort: Columns | None = None


class FleetRecords:
    """The catches, observed pots and effort. A `place` is that of the sample that needs a value."""

    def __init__(self, tables: CatchAtSizeTables, settings: CatchAtSizeSettings) -> None:
        self._tables, self._column = tables, settings.column

    def _table(self, name: str, *counts: str) -> Columns:
        table: Columns | None = getattr(self._tables, name)
        if table is None:
            raise InputError(f"the chosen methods need the table of {name}", field=name)
        table.require_rows()
        return table.with_counts([self._column(role) for role in counts])

    def _added(self, table: Columns, role: str, by_vessel: bool) -> dict[int, dict[str, float]]:
        years, amounts = years_of(table), table.amounts(self._column(role))
        vessels = labels(table, self._column("vessel")) if by_vessel else [""] * len(table)
        keys = list(zip(years, vessels, strict=True))
        if not any(self._column(name) in table for name in _LANDING_COLUMNS):
            one_row_each(table, keys, "year, vessel" if by_vessel else "year")
        totals: dict[int, dict[str, float]] = {}
        for (year, vessel), rows in rows_by(keys).items():
            totals.setdefault(year, {})[vessel] = float(amounts[rows].sum())
        return totals

    @cached_property
    def catches(self) -> dict[int, dict[str, float]]:
        return self._added(self._table("catches", "catch"), "catch", by_vessel=True)

    @cached_property
    def _effort(self) -> dict[int, dict[str, float]]:
        table = self._table("effort", "pot_lifts")
        return self._added(table, "pot_lifts", by_vessel=self._column("vessel") in table)

    @cached_property
    def _cpue(self) -> dict[int, float]:
        table, name = self._table("pots", "crab", "pot_lifts"), self._column("pot_lifts")
        years, crab = years_of(table), table.amounts(self._column("crab"))
        # Without pot lifts each row is one pot, which a table of one row a year cannot mean.
        by_pot = name not in table and len(set(years)) < len(years)
        pots = np.ones(len(table)) if by_pot else table.amounts(name)
        table.require(pots > 0, name, "should be above zero")
        return {year: float(crab[at].sum() / pots[at].sum()) for year, at in rows_by(years).items()}

    def _lacks(self, name: str, what: str, place: Place, field: str) -> InputError:
        return InputError(f"{self._table(name).file} has no {what}", place, field)

    def vessel_catches(self, year: int, first_rows: dict[str, int]) -> Array:
        """`first_rows` gives each sampled vessel's first row among the samples."""
        catches, samples, name = (
            self.catches.get(year, {}),
            self._tables.samples,
            self._column("vessel"),
        )
        for vessel, row in first_rows.items():
            if not catches.get(vessel):
                what = f"catch by vessel {samples.text(name, blanks=True)[row]!r} in {year}"
                raise self._lacks("catches", what, samples.place(row), name)
        return np.array([catches[vessel] for vessel in first_rows])

    def fleet_catch(self, year: int, place: Place) -> float:
        if not (crab := sum(self.catches.get(year, {}).values())):
            raise self._lacks("catches", f"catch in {year}", place, "year")
        return crab

    def pot_lifts(self, year: int, place: Place) -> float:
        if not (pots := sum(self._effort.get(year, {}).values())):
            raise self._lacks("effort", f"pot lifts in {year}", place, "year")
        return pots

    def observer_cpue(self, year: int, place: Place) -> float:
        if not self._cpue.get(year):
            raise self._lacks("pots", f"crab in {year}", place, "year")
        return self._cpue[year]


class Samples:
    """The measured crab."""

    def __init__(self, table: Columns, settings: CatchAtSizeSettings) -> None:
        self._column = column = settings.column
        self.table = table = table.with_counts([column("count")])
        table.require_rows()
        self.kept = np.ones(len(table), dtype=bool)
        self.findings: list[Finding] = []
        for name, values in settings.keep.items():
            wanted = {value.strip().casefold() for value in values}
            self._keep(
                np.array([label in wanted for label in labels(table, name)]),
                f"whose {name} is not {' or '.join(values)}",
            )
        has_counts = "count" in settings.columns or "count" in table
        counts = table.amounts(column("count"), blanks=True) if has_counts else np.ones(len(table))
        self.counts = self._filled(counts, column("count"))
        self._keep(self.counts > 0, "that count no crab")
        self.sizes = self._filled(table.numbers(column("size"), blanks=True), column("size"))
        is_possible = (self.sizes > 0) & (self.sizes <= settings.largest_size)
        problem = f"should be above 0 and at most {settings.largest_size:g} mm"
        table.require(is_possible | ~self.kept, column("size"), problem)
        self.vessels = labels(table, column("vessel"))
        self._values: dict[str, list[Hashable]] = {}
        if "sex" in table and "sex" not in map(str.lower, settings.keep):
            sexes = {text.casefold() for text in table.text("sex", blanks=True)[self.kept]}
            if len(sexes) > 1:
                message = "The samples are of several sexes, which are counted together."
                self.findings.append(Finding("sexes_pooled", "doubt", message, "samples"))

    def _keep(self, wanted: np.ndarray, reason: str) -> None:
        if dropped := int((self.kept & ~wanted).sum()):
            message = f"Left out {dropped:,} of the samples' rows, {reason}."
            self.findings.append(Finding("samples_left_out", "note", message, "samples"))
        self.kept &= wanted
        if not self.kept.any():
            raise InputError(f"there are only rows {reason}", Place(self.table.file))

    def _filled(self, values: Array, name: str) -> Array:
        if (blank := np.isnan(values) & self.kept).any():
            raise self.table.fault(int(blank.argmax()), name, "a value is needed")
        return values

    def distinct(self, rows: list[int], role: str) -> list[Hashable]:
        if role not in self._values:
            name = self._column(role)
            # Two spellings of one day are one day.
            is_date = role == "date"
            self._values[role] = [
                *(self.table.dates(name).tolist() if is_date else labels(self.table, name))
            ]
        return list({(self.vessels[row], self._values[role][row]) for row in rows})
