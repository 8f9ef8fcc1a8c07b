"""The density that a stock's objective and priors stand for, and whether it is a proper one."""

import numpy as np
from numpy.typing import NDArray

from lithodes.engine.model import Model
from lithodes.fitting.differences import ValueAndGradient
from lithodes.fitting.fit import Fit
from lithodes.maths import Array
from lithodes.results import Finding, about_cases, listed

# Toward an open side, in units of the estimate's size or of its logarithm.
_FAR, _FARTHER = 20.0, 40.0
_LEVEL = 0.1


def _has_prior(model: Model) -> NDArray[np.bool_]:
    return np.isin(model.space.names, list(model.tape.priors))


def negative_log_posterior(model: Model) -> ValueAndGradient:
    """On the scale of estimation.

    A prior is stated in natural units, so on a logarithm it needs a Jacobian, which a fit omits.
    """
    is_logged = (model.space.is_log & _has_prior(model)).astype(float)

    def objective(x: Array) -> tuple[float, Array]:
        value, gradient = model.objective(x)
        return value - float(is_logged @ x), gradient - is_logged

    return objective


def notes_on_priors(model: Model) -> list[str]:
    names, is_log, stated = np.array(model.space.names), model.space.is_log, _has_prior(model)
    remarks = {
        "Estimated as logarithms with no prior, which implies one that is flat in the logarithm, "
        "or 1/value": is_log & ~stated,
        "Estimated as logarithms, and sampled with the Jacobian that keeps their priors in natural "
        "units": is_log & stated,
    }
    return [
        "Likelihoods and penalties count at their weights. A parameter with no prior or penalty "
        "has a flat prior between its bounds.",
        *(f"{text}: {listed(names[which])}." for text, which in remarks.items() if which.any()),
    ]


def doubts_about_priors(model: Model, fit: Fit) -> list[Finding]:
    """It tries one parameter at a time, and the Hessian's flat ridges, so it can miss others."""
    space, x, objective = model.space, fit.point.x, negative_log_posterior(model)
    is_open = {-1: np.isinf(space.lower), 1: np.isinf(space.upper)}
    is_vague = np.isin(space.names, fit.verdict.not_identified)

    def levels_off(at: int, side: int) -> bool:
        step = np.zeros_like(x)
        step[at] = side * (1.0 if space.is_log[at] else max(abs(x[at]), 1.0))
        return objective(x + _FARTHER * step)[0] - objective(x + _FAR * step)[0] < _LEVEL

    is_improper = is_vague & (is_open[-1] | is_open[1])
    for side, which in is_open.items():
        for at in np.flatnonzero(which):
            is_improper[at] |= levels_off(int(at), side)
    improper = (
        "THE POSTERIOR MAY BE IMPROPER, and then no number of draws describes it. The density does "
        "not fall away where these have no bound; give each bounds or a prior"
    )
    vague = "The data do not identify these, so their bounds shape the posterior"
    names = np.array(space.names, dtype=object)
    return [
        *about_cases("improper_posterior", "serious", improper, names[is_improper]),
        *about_cases("bounds_shape_posterior", "doubt", vague, names[is_vague & ~is_improper]),
    ]
