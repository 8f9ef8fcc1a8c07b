"""Functions for model formulas, which run on plain arrays and on the symbols of a fit.

A `Value` is a number, a one-dimensional array or their symbolic counterpart. Use `+ - * / **`,
indexing and slices as in NumPy. A symbol has no value while the model is recorded, so branch with
`where`, never with `if`.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import casadi as ca
import numpy as np
from numpy.typing import NDArray

Value: TypeAlias = Any
Array: TypeAlias = NDArray[np.float64]

HALF_LOG_TWO_PI = 0.5 * math.log(2 * math.pi)
_RAISED_BY, _TERMS = 8, 14


def _symbolic(*values: Value) -> bool:
    return any(isinstance(value, ca.SX) for value in values)


# `SX.unary` and `SX.binary` are what `ca.exp` and its like come to, after a slow choice by type.
def exp(x: Value) -> Value:
    return ca.SX.unary(ca.OP_EXP, x) if _symbolic(x) else np.exp(x)


def expm1(x: Value) -> Value:
    return ca.SX.unary(ca.OP_EXPM1, x) if _symbolic(x) else np.expm1(x)


def log(x: Value) -> Value:
    return ca.SX.unary(ca.OP_LOG, x) if _symbolic(x) else np.log(x)


def log1p(x: Value) -> Value:
    return ca.SX.unary(ca.OP_LOG1P, x) if _symbolic(x) else np.log1p(x)


def sqrt(x: Value) -> Value:
    return ca.SX.unary(ca.OP_SQRT, x) if _symbolic(x) else np.sqrt(x)


def minimum(a: Value, b: Value) -> Value:
    return ca.SX.binary(ca.OP_FMIN, a, b) if _symbolic(a, b) else np.minimum(a, b)


def maximum(a: Value, b: Value) -> Value:
    return ca.SX.binary(ca.OP_FMAX, a, b) if _symbolic(a, b) else np.maximum(a, b)


def where(condition: Value, if_true: Value, if_false: Value) -> Value:
    """Choose element by element. Both branches are evaluated, so both must be finite."""
    if _symbolic(condition, if_true, if_false):
        return ca.if_else(condition, if_true, if_false)
    return np.where(condition, if_true, if_false)


def total(x: Value) -> Value:
    return ca.sum(x) if _symbolic(x) else np.sum(x)


def add(parts: Iterable[Value]) -> Value:
    """Add vectors element by element. Unlike `sum`, it spends no time adding the first to zero."""
    remaining = iter(parts)
    return sum(remaining, next(remaining, 0.0))


def largest(x: Value) -> Value:
    return ca.mmax(x) if _symbolic(x) else np.max(x)


def length(x: Value) -> int:
    return int(x.numel() if _symbolic(x) else np.size(x))


def join(parts: Iterable[Value]) -> Value:
    """Put numbers and vectors end to end."""
    pieces = [part for part in parts if length(part)]
    return ca.vertcat(*pieces) if _symbolic(*pieces) else np.hstack(pieces or [[]]).astype(float)


def matrix(rows: Sequence[Value]) -> Value:
    """A matrix with these vectors as its rows."""
    return ca.horzcat(*rows).T if _symbolic(*rows) else np.vstack(rows)


def outer(x: Value, numbers: Array) -> Value:
    """Each element of x times each of some numbers, with a row for each element."""
    return x @ ca.DM(numbers).T if _symbolic(x) else np.multiply.outer(x, numbers)


def differences(x: Value) -> Value:
    """Each element less the one before it."""
    return x[1:] - x[:-1] if length(x) > 1 else np.zeros(0)


def logistic(x: Value) -> Value:
    """1 / (1 + exp(-x))."""
    # Past this cap the curve is zero to any purpose, and the gradient would overflow.
    return 1 / (1 + exp(minimum(-x, 300.0)))


def normal_cdf(z: Value) -> Value:
    scaled = z / math.sqrt(2)
    return 0.5 + 0.5 * (ca.erf(scaled) if _symbolic(z) else np.vectorize(math.erf)(scaled))


def log_gamma(x: Value) -> Value:
    """Log of the gamma function for x > 0, within 1e-12: Stirling's series, eight steps up."""
    x = x * 1.0  # Whole numbers would overflow in the product below.
    shifted = x + 8
    inverse_square = 1 / (shifted * shifted)
    series = 1 / 1188
    for coefficient in (-1 / 1680, 1 / 1260, -1 / 360, 1 / 12):
        series = coefficient + inverse_square * series
    # x (x + 1) ... (x + 7), with the factors paired from the outside in.
    ends = x * (x + 7)
    steps = ends * (ends + 6) * (ends + 10) * (ends + 12)
    stirling = (shifted - 0.5) * log(shifted) - shifted + HALF_LOG_TWO_PI + series / shifted
    return stirling - log(steps)


@cache
def quadrature(points: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights for an integral from 0 to 1."""
    # Golub and Welsch's way, since NumPy's polynomials are slow to import.
    order = np.arange(1, points)
    nodes, vectors = np.linalg.eigh(np.diag(order / np.sqrt(4 * order**2 - 1), -1))
    return (nodes + 1) / 2, vectors[0] ** 2


def spline(knots: Sequence[float], values: Value, at: Array) -> Value:
    """The cubic spline through some values that is level at its first and last knots."""
    from scipy.interpolate import CubicSpline

    basis = CubicSpline(knots, np.eye(len(knots)), bc_type="clamped")(at)
    return ca.mtimes(basis, values) if _symbolic(values) else basis @ values


def gamma_shares(breaks: Array, mean: Value, scale: Value, points: int) -> Value:
    """How a gamma distribution that is cut off at the outer breaks divides among the classes."""
    # Integrating the density keeps its precision far into a tail, where the difference of two
    # distribution functions would be 0 / 0.
    nodes, weights = quadrature(points)
    widths = np.diff(breaks)
    sizes = (breaks[:-1, None] + np.outer(widths, nodes)).ravel()
    shape = mean / scale - 1
    peak = minimum(maximum(shape * scale, sizes[0]), sizes[-1])
    rest = np.log(np.outer(widths, weights)).ravel() - sizes / scale
    slices = exp(np.log(sizes) * shape + rest - (log(peak) * shape - peak / scale))
    if _symbolic(slices):
        masses = ca.sum1(ca.reshape(slices, points, -1)).T
    else:
        masses = slices.reshape(-1, points).sum(axis=1)
    return masses / total(masses)


def _polynomial(coefficients: Sequence[Value], x: Value) -> Value:
    """The constant comes first."""
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * x + coefficient
    return value


@cache
def _stretch(terms: int) -> list[float]:
    """The power series of z / m in z, where z^2 / 2 = m - log(1 + m) (DLMF 8.12.12)."""
    m = [0.0, 1.0]
    for n in range(2, terms + 1):
        m.append((m[n - 1] - sum(j * m[j] * m[n + 1 - j] for j in range(2, n))) / (n + 1))
    return [n * m[n] - (n == 2) for n in range(1, terms + 1)]


def _gamma_cdf_of_large_shape(x: Value, shape: Value) -> Value:
    """Temme's uniform expansion: a normal distribution in z, and a series that corrects it."""
    ratio = x / shape
    m = ratio - 1
    is_near = m * m < 1e-4
    spread = where(
        is_near,
        _polynomial((1, -2 / 3, 1 / 2, -2 / 5, 1 / 3), m),
        2 * (m - log(ratio)) / (m * m + is_near),
    )
    z, stretch = m * sqrt(spread), _stretch(_TERMS + 1)
    series: list[Value] = [0.0] * (_TERMS + 2)
    for n in reversed(range(_TERMS)):
        series[n] = (stretch[n + 1] + (n + 2) * series[n + 2]) / shape
    # The series diverges in the far tails, where the normal density leaves nothing of it.
    correction = _polynomial(series[:_TERMS], minimum(maximum(z, -2.5), 2.5))
    score, weight = z * sqrt(shape), sqrt(shape / (2 * math.pi)) / (1 + series[1])
    return normal_cdf(score) - weight * exp(-0.5 * score * score) * correction


def gamma_cdf(x: Value, shape: Value) -> Value:
    """The gamma distribution of scale one at x > 0, within 1e-9 for shapes from 0.01 to 1e5.

    The usual series and continued fractions run until they converge, which a recorded graph cannot
    do. A fixed number of terms serves for any large shape, and the first terms of the usual series
    make up the difference from one.
    """
    terms: list[Value] = [1.0]
    for step in range(1, _RAISED_BY):
        terms.append(terms[-1] / (shape + step))
    first = exp(shape * log(x) - x - log_gamma(shape + 1))
    return first * _polynomial(terms, x) + _gamma_cdf_of_large_shape(x, shape + _RAISED_BY)
