"""The cells over which density is summed, and what the terms come to in each."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
from scipy import sparse

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.labels import label_key
from lithodes.files.rows import one_row_each
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.cpue import levels
from lithodes.kinds.cpue.covariates import Covariate, Factor, Floats, Integers, RandomEffect, Spline
from lithodes.kinds.cpue.records import Records
from lithodes.records.cpue.terms import Term
from lithodes.results import Finding, listed
from lithodes.survey.spatial.mesh_files import place_columns
from lithodes.survey.spatial.settings import SpatialSettings

_AREA = re.compile(r"(cell_)?area(_(sq_?)?(km|m|nm|nmi|mi|ha)_?(2|sq)?)?")
_BEYOND_RECORDS = 0.02


def columns_of(covariate: Covariate) -> sparse.csr_array:
    if isinstance(covariate, Spline):
        return sparse.csr_array(covariate.basis.T)
    return sparse.eye_array(covariate.width, format="csr")[covariate.codes]


class Grid:
    """With a column of years, each year has its own rows. Otherwise all years share them."""

    def __init__(self, table: Columns, settings: SpatialSettings) -> None:
        renamed = {ours: yours for ours, yours in settings.columns.items() if yours in table}
        self._account = TableAccount(table.named(renamed), "grid")
        self.table = table = self._account.table
        table.require_rows()
        names = place_columns(table, settings.x, settings.y)
        self.places = np.column_stack([table.numbers(one) for one in names])
        self._as_in_grid = dict(zip((settings.x, settings.y), names, strict=True))
        self._years = table.years(settings.year) if settings.year in table else None
        years = np.zeros(len(table)) if self._years is None else self._years
        cells = list(zip(years.tolist(), *self.places.T.tolist(), strict=True))
        one_row_each(table, cells, ", ".join(names))
        self.areas, self.notes = self._areas(settings.area), list[str]()

    def _areas(self, name: str | None) -> Floats:
        names = [name] if name else list(filter(_AREA.fullmatch, self.table.names))
        if len(names) > 1:
            problem = f"each cell's area may be in {listed(names)}; choose one with --area"
            raise InputError(problem, Place(self.table.file), "area")
        if not names:
            message = (
                "The grid has no column of areas, so each cell counts as one and the index is "
                "only relative. Name it with --area."
            )
            self._account.say("grid_without_areas", "doubt", message)
            return np.ones(len(self.table))
        if not (areas := self.table.amounts(names[0])).any():
            raise InputError("no cell has any area", Place(self.table.file), names[0])
        return areas

    def cells_in(self, year: int) -> Integers:
        cells = np.arange(len(self.table))
        if self._years is not None and not self.areas[cells := cells[self._years == year]].any():
            problem = f"the grid has years, and no cell in {year}"
            raise InputError(problem, Place(self.table.file), "year")
        return cells

    def columns(
        self, terms: Mapping[Term, Covariate], records: Records
    ) -> Iterator[sparse.csr_array]:
        """A term that the grid has is part of the habitat. Any other changes only the catching."""
        for term, covariate in terms.items():
            names = [self._as_in_grid.get(one, one) for one in term.columns]
            if not any(one in self.table for one in names):
                mean = columns_of(covariate).mean(axis=0) * (
                    not isinstance(covariate, RandomEffect)
                )
                self.notes.append(f"{term.label} is not in the grid, and is held at its mean.")
                yield sparse.csr_array(mean[None])[np.zeros(len(self.table), dtype=int)]
                continue
            self.notes.append(f"{term.label} takes each cell's own value.")
            if isinstance(covariate, Factor):
                yield self._levels(names[0], covariate)
                continue
            points = np.column_stack([self.table.numbers(one) for one in names])
            for column, values in zip(term.columns, points.T, strict=True):
                self._doubt_beyond(column, values, records.numbers(column))
            yield sparse.csr_array(covariate.at(points).T)

    def _levels(self, name: str, factor: Factor) -> sparse.csr_array:
        own = levels.of_column(self.table, name)
        known = {label_key(level): code for code, level in enumerate(factor.levels)}
        codes = np.array([*(known.get(label_key(one), -1) for one in own.levels), -1])[own.codes]
        self.table.require(codes >= 0, name, "should be a level that the records have")
        return sparse.eye_array(factor.width, format="csr")[codes]

    def _doubt_beyond(self, column: str, values: Floats, seen: Floats) -> None:
        is_beyond = (values < seen.min()) | (values > seen.max())
        if (share := self.areas[is_beyond].sum() / self.areas.sum()) > _BEYOND_RECORDS:
            message = (
                f"In {share:.0%} of the grid, {column} is outside the range of the records, so its "
                "effect there is a guess. Check its unit and sign, or leave those cells out."
            )
            self._account.say("grid_beyond_records", "serious" if share > 0.5 else "doubt", message)

    def findings(self) -> list[Finding]:
        """Ask once the grid has been used."""
        return self._account.closed()
