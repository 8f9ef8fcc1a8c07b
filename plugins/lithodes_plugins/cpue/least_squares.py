"""The lognormal model: least squares on the logarithm of count over effort."""

import math
from collections.abc import Sequence

import numpy as np

from lithodes import InputError
from lithodes.kinds.cpue import Covariate, Glm, Sample, Selection
from lithodes.maths import Array
from lithodes_plugins.cpue.additive import Additive, has_penalties
from lithodes_plugins.cpue.likelihoods import NormalLikelihood
from lithodes_plugins.cpue.stepwise import Search


def _additive(sample: Sample) -> Additive:
    strata, log_cpue = sample.strata, np.log(sample.count / sample.effort)
    means = strata.totals(log_cpue) / np.maximum(strata.totals(np.ones(sample.rows)), 1)
    return Additive(sample, NormalLikelihood(np.log(sample.count)), of_strata=means)


def fit(sample: Sample, terms: Sequence[Covariate]) -> Glm:
    if has_penalties(terms):
        return _additive(sample).fit(terms)
    design, rows = sample.design(terms), sample.rows
    log_cpue = np.log(sample.count / sample.effort)
    coefficients = design.solve(design.unweighted, design.totals(log_cpue))
    squares = float(np.sum((log_cpue - design.times(coefficients)) ** 2))
    if rows <= design.rank or squares < 1e-18 * rows:
        names = " + ".join(one.name for one in design.covariates)
        raise InputError(
            f"{names} fits all {rows:,} rows exactly with {design.rank:,} coefficients, so its "
            "error cannot be estimated; offer fewer terms or more rows",
            sample.place,
        )
    log_likelihood = -rows / 2 * (math.log(2 * math.pi * squares / rows) + 1)
    sigma = math.sqrt(squares / (rows - design.rank))
    return Glm(design, coefficients, log_likelihood, squares, sigma=sigma)


def select(sample: Sample, forced: Sequence[Covariate], offered: Sequence[Covariate]) -> Selection:
    if has_penalties([*forced, *offered]):
        return _additive(sample).by_aic(forced, offered)
    search = Search()
    full = fit(sample, [*forced, *offered])
    best = search.both_ways(
        full, offered, lambda terms, _: fit(sample, terms), "AIC", lambda one: one.aic
    )
    design = best.design
    variance = best.deviance / (sample.rows - design.rank)
    null_deviance = sample.rows * float(np.var(np.log(sample.count / sample.effort)))
    return Selection(
        best,
        variance * design.solve(design.unweighted, np.eye(design.width)),
        1 - best.deviance / null_deviance,
        tuple(search.path),
    )


def quantile_residuals(sample: Sample, model: Glm) -> Array:
    assert model.sigma is not None
    return np.log(sample.count / model.expected(sample)) / model.sigma
