"""Puts the rows, their terms, the mesh and the grid together as a model, and fits it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from lithodes.errors import InputError
from lithodes.kinds.cpue.covariates import Covariate, Factor, Floats, Integers
from lithodes.kinds.cpue.glm import Glm, Sample, Selection
from lithodes.kinds.cpue.likelihood import Likelihood
from lithodes.results import ParameterEstimate
from lithodes.survey.spatial.fields import Matern
from lithodes.survey.spatial.fit import Unknown, fit_model
from lithodes.survey.spatial.grid import columns_of
from lithodes.survey.spatial.laplace import Effects, Laplace, Mode
from lithodes.survey.spatial.mesh import Mesh
from lithodes.survey.spatial.totals import Totals

FIELD_PARAMETERS = ("range", "sigma_o", "sigma_e")
_LOG_SDS = math.log(0.5), math.log(1e-3), math.log(100.0)
_LOG_PENALTIES = 1.0, -15.0, 20.0
_REACH_OF_COEFFICIENT = 40.0
_STEP = 1e-6


class Summed(NamedTuple):
    """The grid, as the model needs it."""

    at_vertices: sparse.csr_array
    by_term: Sequence[sparse.csr_array]
    areas: Floats
    cells_by_year: Sequence[Integers]


def _log_scale(term: Covariate, penalty: Floats) -> float:
    """Where a curve's penalty weighs as much as its rows, which depends on the covariate's unit."""
    if isinstance(term, Factor) or not (is_penalized := penalty > 0).any():
        return 0.0
    information = np.sum(term.basis[is_penalized] ** 2, axis=1)
    return float(np.mean(np.log(information / penalty[is_penalized])))


class FittedModel:
    def __init__(
        self,
        sample: Sample,
        terms: Sequence[Covariate],
        likelihood: Likelihood,
        mesh: Mesh,
        at_vertices: sparse.csr_array,
        grid: Summed,
    ) -> None:
        self._sample, self._likelihood = sample, likelihood
        self.design = design = sample.design(terms)
        self._is_fixed = design.estimated & ~design.penalized
        rows = self._effects(at_vertices, [columns_of(one) for one in design.covariates])
        no_years = sparse.csr_array((len(grid.areas), sample.years.width))
        cells = self._effects(grid.at_vertices, [no_years, *grid.by_term])
        offset, penalties = np.log(sample.effort), design.penalties[:, design.penalized]
        model = Laplace(likelihood, offset, sample.years.codes, rows, penalties, Matern(mesh))
        self._model, totals = model, Totals(model, cells, grid.areas, grid.cells_by_year)
        try:
            with np.errstate(all="ignore"):
                self.fit = fit_model(
                    model,
                    list(self._unknowns(mesh)),
                    lambda mode: np.append(totals.logs(mode), self._coefficients(mode)),
                )
                self.totals = totals.at(self.fit.mode)
        except (ArithmeticError, np.linalg.LinAlgError) as failure:
            problem = f"the model cannot be fitted, as {failure}; try fewer terms or another mesh"
            raise InputError(problem, sample.place) from None
        of_totals, self._of_coefficients = np.split(self.fit.spread_of_results, [len(self.totals)])
        variances = np.sum(of_totals**2, axis=1) + [one.log_variance for one in self.totals]
        self.log_se: list[float] = np.sqrt(variances).tolist()

    def _effects(self, at_vertices: sparse.csr_array, by_term: list[sparse.csr_array]) -> Effects:
        every = sparse.hstack(by_term, format="csr")
        random = [at_vertices, at_vertices, every[:, self.design.penalized]]
        return Effects(every[:, self._is_fixed], sparse.hstack(random, format="csr"))

    def _unknowns(self, mesh: Mesh) -> Iterator[Unknown]:
        sample, design, years = self._sample, self.design, self._sample.years
        log_means = np.log(years.totals(sample.count) / years.totals(sample.effort))
        starts = np.pad(log_means, (0, design.width - years.width)).tolist()
        factors = [
            one.name if isinstance(one, Factor) and one is not years else None
            for one in design.covariates
            for _ in range(one.width)
        ]
        columns = zip(design.labels(), starts, factors, self._is_fixed, strict=True)
        for label, start, factor, is_fixed in columns:
            if is_fixed:
                reach = _REACH_OF_COEFFICIENT
                yield Unknown(label, start, start - reach, start + reach, factor)
        extent = math.hypot(*np.ptp(mesh.vertices, axis=0))
        ranges = max(extent / 8, mesh.usual_side), mesh.usual_side / 30, 30 * extent
        start, lower, upper = map(math.log, ranges)
        yield Unknown(FIELD_PARAMETERS[0], start, lower, upper)
        yield from (Unknown(name, *_LOG_SDS) for name in FIELD_PARAMETERS[1:])
        for term in design.covariates:
            for at, penalty in enumerate(term.penalties):
                name = (
                    f"the penalty{f' {at + 1}' if len(term.penalties) > 1 else ''} on {term.name}"
                )
                start, lower, upper = np.add(_LOG_PENALTIES, _log_scale(term, penalty)).tolist()
                yield Unknown(name, start, lower, upper, may_be_infinite=True)
        firsts = self._likelihood.start(np.log(sample.effort) + years.times(log_means))
        each = zip(self._likelihood.named(firsts), firsts, self._likelihood.bounds, strict=True)
        yield from (Unknown(name, value, *bounds) for name, value, bounds in each)

    def _coefficients(self, mode: Mode) -> Floats:
        every = np.zeros(self.design.width)
        every[self._is_fixed] = mode.parameters.fixed
        every[self.design.penalized] = self._model.penalized(mode.effects)
        return every

    def _natural(self, x: Floats) -> Mapping[str, float]:
        parameters = self._model.split(x)
        fields = dict(zip(FIELD_PARAMETERS, np.exp(parameters.fields).tolist(), strict=True))
        return fields | self._likelihood.named(parameters.family)

    def parameters(self) -> Iterator[ParameterEstimate]:
        here = self._natural(self.fit.x)
        moved = [self._natural(self.fit.x + _STEP * one) for one in self.fit.spread.T]
        for name, value in here.items():
            se = math.hypot(*(one[name] - value for one in moved)) / _STEP
            yield ParameterEstimate(name, value, None if self.fit.is_open[name] else se)

    def coefficients(self) -> Iterator[ParameterEstimate]:
        labels = np.array(self.design.labels())[self._is_fixed].tolist()
        errors = np.linalg.norm(self.fit.spread, axis=1).tolist()
        for label, value, se in zip(labels, self.fit.x.tolist(), errors, strict=False):
            yield ParameterEstimate(label, value, None if self.fit.is_open[label] else se)

    def as_glm(self) -> tuple[Sample, Selection]:
        """The terms as those of a GAM, with the fields taken into each row's effort."""
        mode, design, penalized = self.fit.mode, self.design, self.design.penalized
        coefficients = self._coefficients(mode)
        within, shared = np.zeros((design.width, design.width)), mode.curvature.shared_covariance
        first = len(shared) - penalized.sum()
        within[np.ix_(penalized, penalized)] = shared[first:, first:]
        precisions = np.exp(mode.parameters.log_penalties) @ design.penalties
        glm = Glm(design, coefficients, -mode.value, math.nan, precisions=precisions)
        named: dict[str, Any] = self._likelihood.named(mode.parameters.family)
        glm = replace(glm, shrinkage=precisions * np.diag(within), **named)
        covariance = within + self._of_coefficients @ self._of_coefficients.T
        effort = np.exp(mode.predictor - design.times(coefficients))
        return replace(self._sample, effort=effort), Selection(glm, covariance, math.nan, ())
