"""The chance that a pot catches anything: a binomial model with a logit link."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from lithodes.kinds.cpue import Covariate, Glm, Sample, Selection
from lithodes.maths import Array
from lithodes_plugins.cpue.stepwise import Search

_MAX_ITERATIONS = 100
_MAX_HALVINGS = 40
# Twice the log-likelihood that a Newton step may still promise at the maximum.
_TOLERANCE = 1e-10


def _log_likelihood(caught: Array, logits: Array) -> float:
    return -float(np.logaddexp(0, (1 - 2 * caught) * logits).sum())


def variances(logits: Array) -> Array:
    """p (1 - p), which keeps its digits where every pot has catch."""
    product: Array = expit(logits) * expit(-logits)
    return product


def fit(sample: Sample, terms: Sequence[Covariate]) -> Glm:
    design, caught = sample.design(terms), (sample.count > 0).astype(float)
    coefficients, logits, converged = np.zeros(design.width), np.zeros(sample.rows), False
    for _ in range(_MAX_ITERATIONS):
        score = design.totals(np.where(caught, expit(-logits), -expit(logits)))
        step = design.solve(design.gram(variances(logits)), score)
        if converged := float(step @ score) < _TOLERANCE:
            break
        least = _log_likelihood(caught, logits) * (1 + 1e-13)
        for _ in range(_MAX_HALVINGS):
            if _log_likelihood(caught, trial := design.times(coefficients + step)) >= least:
                break
            step /= 2
        else:
            break
        coefficients, logits = coefficients + step, trial
    log_likelihood = _log_likelihood(caught, logits)
    return Glm(design, coefficients, log_likelihood, -2 * log_likelihood, converged)


def select(sample: Sample, forced: Sequence[Covariate], offered: Sequence[Covariate]) -> Selection:
    search = Search()
    best = search.both_ways(
        fit(sample, [*forced, *offered]),
        offered,
        lambda terms, _: fit(sample, terms),
        "AIC of encounter",
        lambda one: one.deviance + 2 * one.design.rank,
    )
    design, caught = best.design, (sample.count > 0).astype(float)
    null = np.log(caught.mean()) * caught.sum() + np.log1p(-caught.mean()) * (1 - caught).sum()
    return Selection(
        best,
        design.solve(design.gram(variances(design.times(best.coefficients))), np.eye(design.width)),
        float(1 - best.log_likelihood / null),
        tuple(search.path),
        warnings=tuple(search.findings),
    )
