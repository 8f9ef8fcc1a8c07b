"""Density summed over the grid, with its error and its correction for bias."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lithodes.kinds.cpue.covariates import Floats, Integers
from lithodes.survey.spatial.curvature import variances
from lithodes.survey.spatial.laplace import Effects, Laplace, Mode


class Total(NamedTuple):
    value: float
    log_variance: float
    """With the parameters taken as known."""
    bias_corrected: float
    density: Floats
    log_se: Floats
    """Both are by cell."""


class Totals:
    def __init__(
        self, model: Laplace, effects: Effects, areas: Floats, cells: Sequence[Integers]
    ) -> None:
        """`effects` leave out the years' coefficients, which come first among the fixed ones."""
        self._model, self._effects, self._areas, self._cells = model, effects, areas, cells

    def _densities(self, mode: Mode) -> list[Floats]:
        coefficients, cells = mode.parameters.fixed, self._cells
        by_terms = self._effects.fixed @ coefficients
        logs = (
            coefficients[year] + by_terms + self._effects.random @ self._of(mode.effects, year)
            for year in range(len(cells))
        )
        return [np.exp(one[own]) for one, own in zip(logs, cells, strict=True)]

    def _of(self, effects: Floats, year: int) -> Floats:
        return effects[self._model.of_year(year)]

    def logs(self, mode: Mode) -> Floats:
        each = zip(self._cells, self._densities(mode), strict=True)
        return np.log([self._areas[cells] @ density for cells, density in each])

    def at(self, mode: Mode) -> list[Total]:
        found = []
        for year, density in enumerate(self._densities(mode)):
            cells, covariance = self._cells[year], mode.curvature.covariance(year)
            effects, amounts = self._effects.random[cells], self._areas[cells] * density
            slopes, by_cell = effects.T @ amounts / amounts.sum(), variances(effects, covariance)
            # This is the derivative that Thorson and Kristensen's (2016) epsilon method takes.
            corrected = amounts @ (1 + by_cell / 2 - effects @ self._of(mode.skew, year))
            figures = map(float, (amounts.sum(), slopes @ covariance @ slopes, corrected))
            value, variance, corrected = figures
            found.append(Total(value, variance, corrected, density, np.sqrt(by_cell)))
        return found
