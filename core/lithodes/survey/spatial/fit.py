"""Maximizes the marginal likelihood, and finds how well its parameters are known."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice
from typing import NamedTuple

import numpy as np

from lithodes.fitting.fit import GRADIENT_TOLERANCE
from lithodes.fitting.optimizer import Point, steps
from lithodes.kinds.cpue.covariates import Floats
from lithodes.results import Finding, about_cases
from lithodes.survey.spatial.laplace import Laplace, Mode

_ROUNDS, _STEPS_PER_ROUND = 5, 80
_DIFFERENCE = 1e-5
# Every parameter is on a log scale or of about unit size. A lesser curvature is an SE of over 30.
_FLAT = 1e-3
_SHARE_ALONG_FLAT = 0.1


class Unknown(NamedTuple):
    name: str
    start: float
    lower: float
    upper: float
    term: str | None = None
    """Of a level, which findings do not name, as it may be a vessel."""
    may_be_infinite: bool = False
    """Whether growing without end is an answer, as for the penalty on a curve that is straight."""


@dataclass(frozen=True)
class SpatialFit:
    mode: Mode
    x: Floats
    max_gradient: float
    converged: bool
    spread: Floats
    """Parameters by directions: their covariance is this times its transpose."""
    spread_of_results: Floats
    is_open: dict[str, bool]
    """By name, whether a parameter is on a bound or the data do not tell it."""
    unidentified: tuple[str, ...]
    steepest: str

    def findings(self) -> Iterator[Finding]:
        if not self.converged:
            message = (
                f"The fit did not converge: the largest gradient, {self.max_gradient:.2g}, is on "
                f"{self.steepest}. Do not use this index; try fewer terms or another mesh."
            )
            yield Finding("not_converged", "serious", message)
        lead = "Not identified by the data, or on a bound, and held there for standard errors"
        yield from about_cases("not_identified", "doubt", lead, self.unidentified)


def fit_model(
    model: Laplace, unknowns: Sequence[Unknown], results: Callable[[Mode], Floats]
) -> SpatialFit:
    """`results` are any figures whose errors are wanted."""
    names = [one.name for one in unknowns]
    called = [f"a level of {one.term}" if one.term else one.name for one in unknowns]
    x, lower, upper = np.array([(one.start, one.lower, one.upper) for one in unknowns]).T

    def objective(x: Floats) -> tuple[float, Floats]:
        try:
            mode = model.at(x)
        except ArithmeticError:
            return math.inf, np.full(len(x), np.nan)
        return mode.value, mode.gradient

    def measured(x: Floats) -> tuple[Mode, Floats, Floats]:
        """The Hessian and the results' slopes. A search for the mode leaves too few digits for
        the tiny steps with which a stock's Hessian is measured."""
        mode, sizes = model.at(x), np.where(upper - x > x - lower, _DIFFERENCE, -_DIFFERENCE)
        here = np.append(mode.gradient, results(mode))
        moved = (model.at(x + step) for step in np.diag(sizes))
        slopes = (
            np.array([np.append(one.gradient, results(one)) for one in moved]) - here
        ).T / sizes
        return mode, (slopes[: len(x)] + slopes[: len(x)].T) / 2, slopes[len(x) :]

    mode, hessian, slopes = measured(x)
    point = Point(x, mode.value, mode.gradient)
    for _ in range(_ROUNDS):
        values, vectors = np.linalg.eigh(hessian)
        positive = vectors * np.maximum(np.abs(values), _FLAT) @ vectors.T
        for point in islice(steps(objective, point, positive, lower, upper), _STEPS_PER_ROUND):  # noqa: B020
            if point.max_gradient(lower, upper) < GRADIENT_TOLERANCE / 10:
                break
        mode, hessian, slopes = measured(point.x)
        if point.max_gradient(lower, upper) < GRADIENT_TOLERANCE:
            break
    is_free = np.minimum(point.x - lower, upper - point.x) > _FLAT
    values, vectors = np.linalg.eigh(hessian * np.outer(is_free, is_free))
    spread = vectors[:, values > _FLAT] / np.sqrt(values[values > _FLAT])
    is_open = np.linalg.norm(vectors[:, values <= _FLAT], axis=1) > _SHARE_ALONG_FLAT
    is_open &= ~np.array([one.may_be_infinite for one in unknowns]) | (point.x < x)
    gradient = np.abs(point.projected_gradient(lower, upper))
    return SpatialFit(
        mode,
        point.x,
        float(gradient.max()),
        bool(gradient.max() < GRADIENT_TOLERANCE and values.min() > -_FLAT),
        spread,
        slopes @ spread,
        dict(zip(names, is_open.tolist(), strict=True)),
        tuple(dict.fromkeys(compress(called, is_open))),
        called[int(gradient.argmax())],
    )
