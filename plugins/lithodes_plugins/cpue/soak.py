"""The catch of a pot as it soaks."""

import numpy as np

from lithodes import Finding, InputError
from lithodes.kinds import ParameterEstimate
from lithodes.kinds.cpue import FittedCurve, SoakCurve
from lithodes.maths import Array

_GRID = 121


def _shapes(days: Array, c: float) -> Array:
    """The curve is a b times the first of these, plus a times the second."""
    return np.column_stack([-np.expm1(-c * days), days * np.exp(-c * days)])


class ZhouShirley(SoakCurve):
    """CPUE = a b + a (t - b) exp(-c t) after t days, by least squares (Zhou and Shirley 1997).

    No parameter may be negative. Given c the curve is linear in a and a b, so only c is searched.
    """

    name = "zhou_shirley"

    def fit(self, days: Array, cpue: Array) -> FittedCurve:
        from scipy.optimize import minimize_scalar, nnls

        soaks, group, pots = np.unique(days, return_inverse=True, return_counts=True)
        if len(soaks) < 4 or not cpue.any():
            raise InputError("the curve needs some catch, and four different soak times")
        root = np.sqrt(pots)
        means = np.bincount(group, cpue) / pots

        def linear(log_c: float) -> tuple[Array, float]:
            solution, misfit = nnls(_shapes(soaks, np.exp(log_c)) * root[:, None], means * root)
            return np.asarray(solution), float(misfit)

        # The sum of squares can have several dips, so a grid finds the deepest first.
        grid = np.linspace(np.log(1e-3 / soaks[-1]), np.log(20 / np.median(days)), _GRID)
        best = int(np.argmin([linear(log_c)[1] for log_c in grid]))
        log_c = minimize_scalar(
            lambda log_c: linear(log_c)[1] ** 2,
            bounds=(grid[max(best - 1, 0)], grid[min(best + 1, _GRID - 1)]),
            method="bounded",
            options={"xatol": 1e-10},
        ).x
        c, solution = float(np.exp(log_c)), linear(log_c)[0]
        # Near zero, a only mimics a change in c, and its size is the search's rounding.
        if solution[1] < 1e-5 * c * solution[0]:
            solution[1] = 0
        ab, a = map(float, solution)

        def cpue_at(days: Array) -> Array:
            return _shapes(days, c) @ solution

        findings = []
        if best in (0, _GRID - 1):
            message = "these soaks do not show the curve's bend, so its rate c is not identified"
            findings.append(Finding("soak_curve_not_identified", "doubt", message))
        if a == 0:
            message = "the catch levels off at ab, with no peak on the way, so a is zero"
            findings.append(Finding("soak_curve_on_bound", "note", message))
        elif ab == 0:
            message = "the catch peaks and then falls to nothing, so its last level, ab, is zero"
            findings.append(Finding("soak_curve_on_bound", "doubt", message))
        variance = float(np.sum((cpue - cpue_at(days)) ** 2)) / (len(days) - 3)
        return FittedCurve(_estimates(days, ab, a, c, variance), cpue_at, tuple(findings))


def _estimates(
    days: Array, ab: float, a: float, c: float, variance: float
) -> tuple[ParameterEstimate, ...]:
    """Standard errors from the curve's slopes, as in R's `nls`."""
    slopes = np.column_stack([_shapes(days, c), days * np.exp(-c * days) * (ab - a * days)])
    by_estimate = {"ab": (ab, [1.0, 0, 0]), "a": (a, [0.0, 1, 0])}
    if a > 0:
        by_estimate["b"] = (ab / a, [1 / a, -ab / a**2, 0])
    by_estimate["c"] = (c, [0.0, 0, 1])
    scale = np.maximum(np.linalg.norm(slopes, axis=0), 1e-150)
    _, singular, axes = np.linalg.svd(slopes / scale, full_matrices=False)
    # With a at zero, a change in a and a change in c move the curve in the same way.
    is_identified = singular[-1] > 1e-7 * singular[0]

    def se(gradient: list[float]) -> float:
        return float(np.sqrt(variance) * np.linalg.norm(axes @ (gradient / scale) / singular))

    return tuple(
        ParameterEstimate(name, value, se(gradient) if is_identified else None)
        for name, (value, gradient) in sorted(
            by_estimate.items(), key=lambda one: (len(one[0]), one[0])
        )
    )
