"""Derivatives by differences: of results, and of the exact gradient for the Hessian."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithodes.fitting.cores import threads_allowed
from lithodes.maths import Array

ValueAndGradient: TypeAlias = Callable[[Array], tuple[float, Array]]

_MOST_THREADS = 4
# Below this for one evaluation, threads would only queue for the interpreter.
SECONDS_WORTH_A_THREAD = 4e-5
_RELATIVE_STEP = 1e-7
_NEARLY_FLAT = 1e-4
_NO_EFFECT = 1e-7
_WIDEST_SPAN = 1e6
_STEP_ALONG_FLAT = 1e-3


def _difference_steps(x: Array, lower: Array, upper: Array) -> Array:
    """A small step for each parameter, away from its nearer bound."""
    # A catchability of 0.0005 needs a far smaller step than a deviation that happens to be there.
    may_be_zero = (lower < 0) & (upper > 0)
    span = np.minimum(upper - lower, 1.0)
    size = _RELATIVE_STEP * np.maximum(np.abs(x), np.where(may_be_zero, span, 1e-3 * span))
    return np.where(upper - x >= x - lower, size, -size)


def jacobian(function: Callable[[Array], Array], x: Array, lower: Array, upper: Array) -> Array:
    """Results by parameters, good to about six digits.

    Recording the derivatives exactly would take longer than all these evaluations.
    """
    began = time.perf_counter()
    at_x = function(x)
    is_slow = time.perf_counter() - began > SECONDS_WORTH_A_THREAD
    moved = x + np.diag(_difference_steps(x, lower, upper))
    results, waiting = np.empty((len(x), len(at_x))), enumerate(moved)

    def take_turns() -> None:
        for at, one in waiting:
            results[at] = function(one)

    # CasADi releases the interpreter's lock while it evaluates.
    count = threads_allowed(_MOST_THREADS) if is_slow else 1
    with ThreadPoolExecutor(count) as threads:
        others = [threads.submit(take_turns) for _ in range(count - 1)]
        take_turns()
    for other in others:
        other.result()
    slopes: Array = (results - at_x).T / (np.diag(moved) - x)
    return slopes


def hessian(objective: ValueAndGradient, x: Array, lower: Array, upper: Array) -> Array:
    slopes = jacobian(lambda moved: objective(moved)[1], x, lower, upper)
    return (slopes + slopes.T) / 2


def equilibrated(curvature: Array) -> tuple[Array, Array]:
    """The matrix with a diagonal of about one, and each parameter's scale that makes it so."""
    diagonal = np.abs(np.diag(curvature))
    scale = np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    return curvature / np.outer(scale, scale), scale


def principal_curvatures(
    objective: ValueAndGradient,
    x: Array,
    lower: Array,
    upper: Array,
    free: NDArray[np.bool_],
) -> tuple[Array, Array, Array]:
    """Eigenvalues, eigenvectors and scales of the equilibrated Hessian of the free parameters.

    The vectors are zero, and the scale infinite, for the other parameters.
    """
    inside = hessian(objective, x, lower, upper)[np.ix_(free, free)]
    # Scaling would blow up the rounding noise of a parameter that has no effect here.
    span = np.minimum(upper - lower, _WIDEST_SPAN)[free]
    has_effect = np.abs(np.diag(inside)) * span**2 > _NO_EFFECT
    inside *= np.outer(has_effect, has_effect)
    # A Hessian that cannot be evaluated vouches for nothing.
    scaled, inside_scale = equilibrated(
        inside if np.isfinite(inside).all() else -np.eye(len(inside))
    )
    values, inside_vectors = np.linalg.eigh(scaled)
    vectors, scale = np.zeros((len(x), len(values))), np.full(len(x), np.inf)
    vectors[free], scale[free] = inside_vectors, inside_scale

    # One-sided differences cannot tell a weak penalty from none at all, so the flattest
    # directions are measured again from both sides.
    weak = np.abs(values) < _NEARLY_FLAT
    directions = vectors[:, weak] / scale[:, None]
    room = np.minimum(x - lower, upper - x)[free]
    changes = np.zeros_like(directions)
    for at, direction in enumerate(directions.T):
        length = min(_STEP_ALONG_FLAT, float(np.min(room / np.abs(direction[free]))) / 2)
        ahead, behind = objective(x + length * direction)[1], objective(x - length * direction)[1]
        changes[:, at] = (ahead - behind) / (2 * length)
    within = directions.T @ changes
    if np.isfinite(within).all():
        values[weak], turn = np.linalg.eigh((within + within.T) / 2)
        vectors[:, weak] = vectors[:, weak] @ turn
    return values, vectors, scale
