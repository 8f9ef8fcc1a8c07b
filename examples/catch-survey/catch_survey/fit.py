"""Least squares on the logarithms of both stages' surveys."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from catch_survey.population import History
from lithodes.maths import Array


@dataclass(frozen=True)
class Fit:
    parameters: Array
    objective: float
    max_gradient: float
    mmb_se: Array
    parameter_se: Array


def fit_surveys(
    history_at: Callable[[Array], History], surveys: Array, cv: Array, start: Array, fit: bool
) -> Fit:
    sd = np.sqrt(np.log1p(cv**2))[:, None]

    def residuals(logs: Array) -> Array:
        # A trial step may leave too few crab for the catch.
        predicted = np.maximum(history_at(np.exp(logs)).opening, 1e-6 * surveys)
        return np.ravel(np.log(surveys / predicted) / sd)

    def mmb(logs: Array) -> Any:
        return history_at(np.exp(logs)).mmb

    logs = np.log(start)
    if fit:
        logs = least_squares(residuals, logs, jac="3-point", ftol=1e-14, xtol=1e-14).x
    slopes = approx_fprime(logs, residuals)
    covariance = np.linalg.pinv(slopes.T @ slopes)
    of_mmb = approx_fprime(logs, mmb)
    return Fit(
        parameters=np.exp(logs),
        objective=float(residuals(logs) @ residuals(logs)) / 2,
        max_gradient=float(np.abs(residuals(logs) @ slopes).max()),
        mmb_se=np.sqrt(np.diag(of_mmb @ covariance @ of_mmb.T)),
        parameter_se=np.exp(logs) * np.sqrt(np.diag(covariance)),
    )
