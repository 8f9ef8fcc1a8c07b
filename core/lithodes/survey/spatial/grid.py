"""The cells over which density is summed, and what the terms come to in each."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from scipy import sparse

from lithodes.errors import InputError, Place
from lithodes.files.column_names import found_among
from lithodes.files.columns import Columns
from lithodes.files.labels import label_key
from lithodes.files.missing_codes import missing_codes
from lithodes.files.rows import one_row_each
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.cpue import levels
from lithodes.kinds.cpue.covariates import (
    Covariate,
    Factor,
    Floats,
    Integers,
    Mask,
    RandomEffect,
    Spline,
)
from lithodes.kinds.cpue.records import Records
from lithodes.records.cpue.terms import Term
from lithodes.results import Finding, Severity, listed
from lithodes.survey.spatial.mesh_files import place_columns
from lithodes.survey.spatial.settings import SpatialSettings

_AREA = re.compile(r"(cell_)?area(_(sq_?)?(km|m|nm|nmi|mi|ha)_?(2|sq)?)?")
_BEYOND_RECORDS = 0.02
_QUANTILES = 20


def columns_of(covariate: Covariate) -> sparse.csr_array:
    if isinstance(covariate, Spline):
        return sparse.csr_array(covariate.basis.T)
    return sparse.eye_array(covariate.width, format="csr")[covariate.codes]


def _mean_of(covariate: Covariate, catch: Floats) -> Floats:
    """The mean of its columns over the rows."""
    if isinstance(covariate, Spline):
        return np.asarray(covariate.basis.mean(axis=1))
    if isinstance(covariate, RandomEffect):
        return np.zeros(covariate.width)
    # The effect of a level with no catch is minus infinity, and would take the mean with it.
    rows = covariate.totals(np.ones(len(catch))) * (covariate.totals(catch) > 0)
    return np.asarray(rows / rows.sum())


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
        of_terms = {one for term in settings.terms for one in term.columns}
        self.areas, self.notes = self._areas(settings.area, of_terms), list[str]()
        self._beyond: dict[str, Mask] = {}

    def _areas(self, name: str | None, of_terms: Collection[str]) -> Floats:
        found = [name] if name else list(filter(_AREA.fullmatch, self.table.names))
        if not (names := [one for one in found if not found_among(one, of_terms)]) and found:
            problem = (
                f"{found[0]} is a term, so it cannot be each cell's area too; "
                "head the cells' areas cell_area"
            )
            raise InputError(problem, Place(self.table.file), "area")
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
        self._account.doubt_codes(names[0])
        return areas

    def cells_in(self, year: int) -> Integers:
        cells = np.arange(len(self.table))
        if self._years is not None and not self.areas[cells := cells[self._years == year]].any():
            problem = f"the grid has years, and no cell in {year}"
            raise InputError(problem, Place(self.table.file), "year")
        return cells

    def columns(
        self, terms: Mapping[Term, Covariate], records: Records, catch: Floats
    ) -> Iterator[sparse.csr_array]:
        """A term that the grid has is part of the habitat. Any other changes only the catching."""
        for term, covariate in terms.items():
            names = {one: self._as_in_grid.get(one, one) for one in term.columns}
            absent = [one for one, name in names.items() if name not in self.table]
            for column in absent:
                self._doubt_alike(column)
            if len(absent) == len(names):
                self.notes.append(f"{term.label} is not in the grid, and is held at its mean.")
                mean = _mean_of(covariate, catch)
                yield sparse.csr_array(mean[None])[np.zeros(len(self.table), dtype=int)]
                continue
            averaged = "".join(f", and is averaged over the records' {one}" for one in absent)
            self.notes.append(f"{term.label} takes each cell's own value{averaged}.")
            if isinstance(covariate, Factor):
                yield self._levels(names[term.column], covariate)
            else:
                yield self._curve(names, covariate, records)

    def _doubt_alike(self, column: str) -> None:
        alike = [one for one in self.table.unused if one.startswith(f"{column}_")]
        alike += [one for one in self.table.unused if column.startswith(f"{one}_")]
        if alike:
            message = (
                f"The grid has {listed(alike)} and no {column}, so {column} is not taken as "
                "habitat. If they are the same thing, give them one name."
            )
            self._account.say("unused_column_matters", "doubt", message)

    def _curve(self, names: Mapping[str, str], curve: Spline, records: Records) -> sparse.csr_array:
        """`names` has the grid's name for each covariate, though it may lack one of a pair."""
        choices = []
        for column, name in names.items():
            seen = records.numbers(column)
            if name not in self.table:
                middles = np.quantile(seen, (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
                choices.append([np.full(len(self.table), one) for one in middles])
                continue
            values = self.table.numbers(name)
            is_coded = np.isin(values, list(missing_codes(values.tolist(), may_be_negative=True)))
            self.table.require(~is_coded, name, "should be a measurement, or the cell left out")
            self._beyond[column] = (values < seen.min()) | (values > seen.max())
            choices.append([values])
        every = list(product(*choices))
        basis = sum(curve.at(np.column_stack(one)) for one in every)
        return sparse.csr_array(np.transpose(basis) / len(every))

    def _levels(self, name: str, factor: Factor) -> sparse.csr_array:
        own = levels.of_column(self.table, name)
        known = {label_key(level): code for code, level in enumerate(factor.levels)}
        codes = np.array([*(known.get(label_key(one), -1) for one in own.levels), -1])[own.codes]
        self.table.require(codes >= 0, name, "should be a level that the records have")
        return sparse.eye_array(factor.width, format="csr")[codes]

    def doubt_guesses(self, cells: Sequence[Integers], densities: Sequence[Floats]) -> None:
        """A curve can run away past its data, so that a few cells make most of a year's index."""
        for column, is_beyond in self._beyond.items():
            of_grid = self.areas[is_beyond].sum() / self.areas.sum()
            of_index = max(
                np.average(is_beyond[own], weights=np.nan_to_num(self.areas[own] * density))
                for own, density in zip(cells, densities, strict=True)
            )
            if (share := max(of_grid, of_index)) > _BEYOND_RECORDS:
                message = (
                    f"In {of_grid:.1%} of the grid, with up to {of_index:.0%} of a year's index, "
                    f"{column} is outside the range of the records, so its effect there is a "
                    "guess. Check its unit and sign, or leave those cells out."
                )
                severity: Severity = "serious" if share > 0.5 else "doubt"
                self._account.say("grid_beyond_records", severity, message)

    def findings(self) -> list[Finding]:
        """Ask once the grid has been used."""
        return self._account.closed()
