"""Cells of year and block: filling the empty ones, and summing over blocks."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithodes import Finding, InputError
from lithodes.kinds import listed
from lithodes.kinds.cpue import Abundance, Cell, Factor, Records
from lithodes.maths import Array

Mask: TypeAlias = NDArray[np.bool_]

MAX_CELLS = 10_000
_MOST_NAMED = 20


class Grid:
    """Every year by every block that was fished. Cells are numbered block by block within years."""

    def __init__(
        self, records: Records, years: Factor, block: str, weights: Mapping[str, float]
    ) -> None:
        self._place, self._years, self._blocks = records.place, years, records.factor(block)
        blocks, found = self._blocks, records.matching(block, weights)
        for code, level in enumerate(blocks.levels):
            if level not in found:
                raise records.fault(blocks.codes == code, block, f"{level!r:.60} has no weight")
        size = years.width * blocks.width
        if size > MAX_CELLS:
            raise InputError(f"over the limit of {MAX_CELLS:,} cells", records.place, block)
        self._unfished = [level for level in found if level not in blocks.levels]
        self._weights = np.array([found[level] for level in blocks.levels])
        self._cell_of_row = years.codes * blocks.width + blocks.codes
        self._rows = np.bincount(self._cell_of_row, minlength=size)
        self._observed = np.flatnonzero(self._rows)
        self._year, self._block = np.divmod(np.arange(size), blocks.width)

    def add_rows_without_catch(self, records: Records) -> None:
        """Their cells were fished, though a family that fits no zeros has not seen them."""
        years, blocks = records.factor(records.year), records.factor(self._blocks.name)
        year_of, block_of = (
            np.array([own.levels.index(one) if one in own.levels else -1 for one in its.levels])
            for own, its in ((self._years, years), (self._blocks, blocks))
        )
        year, block = year_of[years.codes], block_of[blocks.codes]
        cells = (year * self._blocks.width + block)[(year >= 0) & (block >= 0)]
        zeros = np.bincount(cells, minlength=len(self._rows))
        self._rows = np.where(self._rows, self._rows, zeros)
        self._unfished = [level for level in self._unfished if level not in blocks.levels]

    def _name(self, cell: int | np.intp) -> str:
        return f"{self._years.levels[self._year[cell]]}:{self._blocks.levels[self._block[cell]]}"

    def strata(self) -> Factor:
        return Factor(
            f"{self._years.name}:{self._blocks.name}",
            np.searchsorted(self._observed, self._cell_of_row),
            tuple(self._name(cell) for cell in self._observed),
        )

    def _filling(self, known: Mask, empty: Mask) -> tuple[Array, Array, int]:
        """Least squares on year + block: from known cells to empty ones, to residuals, and df."""
        additive = np.hstack(
            [np.eye(self._years.width)[self._year], np.eye(self._blocks.width)[self._block]]
        )
        inverse = np.linalg.pinv(additive[known], rcond=1e-10)
        filling = additive[empty] @ inverse
        unreached = np.abs(filling @ additive[known] - additive[empty]).max(axis=1) > 1e-6
        if unreached.any():
            cell = self._name(np.flatnonzero(empty)[unreached][0])
            problem = f"{cell} is empty, and no chain of fished cells links its year to its block"
            raise InputError(problem, self._place, self._blocks.name)
        leftover = np.eye(known.sum()) - additive[known] @ inverse
        return filling, leftover, round(np.trace(leftover))

    def _log_sums(self, log_rates: Array, counted: Mask) -> tuple[Array, Array]:
        """Each year's weighted sum, and each cell's share of it."""
        parts = np.where(counted, np.log(self._weights[self._block]) + log_rates, -np.inf)
        log_sums = np.logaddexp.reduce(parts.reshape(self._years.width, -1), axis=1)
        return log_sums, np.exp(parts - log_sums[self._year])

    def abundance(self, has_catch: Mask, coefficients: Array, variances: Array) -> Abundance:
        """A cell fished with no catch counts as zero, and is no guide to the empty ones."""
        known = np.zeros(len(self._rows), dtype=bool)
        known[self._observed[has_catch]] = True
        empty = (self._rows == 0) & np.isin(self._block, self._block[known])
        filling, leftover, df = self._filling(known, empty)

        log_rates, variance = np.zeros((2, len(known)))
        log_rates[known], variance[known] = coefficients[has_catch], variances[has_catch]
        log_rates[empty] = filling @ log_rates[known]
        log_values, shares = self._log_sums(log_rates, known | empty)
        by_cell = np.eye(self._years.width)[:, self._year] * shares
        slopes = np.zeros((self._years.width, len(coefficients)))
        slopes[:, has_catch] = by_cell[:, known] + by_cell[:, empty] @ filling

        corrected = log_rates + variance / 2
        scatter = np.sum((leftover @ corrected[known]) ** 2) / df if df else 0.0
        corrected[empty] = filling @ corrected[known] + scatter * np.sum(filling**2, axis=1) / 2
        log_corrected = (
            self._log_sums(corrected, known | empty)[0] if corrected.max() < 300 else None
        )

        cells = tuple(
            Cell(
                int(self._years.levels[self._year[cell]]),
                self._blocks.levels[self._block[cell]],
                int(rows),
                float(log_rates[cell]) if known[cell] or empty[cell] else None,
                float(np.sqrt(variance[cell])) if known[cell] else None,
                filled=not rows,
            )
            for cell, rows in enumerate(self._rows)
        )
        return Abundance(log_values, slopes, log_corrected, cells, tuple(self._findings()))

    def _findings(self) -> Iterator[Finding]:
        if empty := listed(map(self._name, np.flatnonzero(self._rows == 0)), _MOST_NAMED):
            message = f"empty cells were filled from their year and block: {empty}"
            yield Finding("empty_cells_filled", "doubt", message)
        barren = np.setdiff1d(np.flatnonzero(self._rows), self._observed)
        if names := listed(map(self._name, barren), _MOST_NAMED):
            message = f"cells that were fished with no catch count as zero: {names}"
            yield Finding("cells_without_catch", "note", message, "records")
        if unfished := listed(self._unfished, _MOST_NAMED):
            message = f"blocks with a weight but no rows are left out: {unfished}"
            yield Finding("blocks_not_fished", "doubt", message)
