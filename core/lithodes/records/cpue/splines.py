"""Natural cubic splines that span the same curves as R's `ns`."""

import numpy as np

from lithodes.kinds.cpue.covariates import Floats, Spline


def natural_spline(name: str, values: Floats, df: int) -> Spline:
    """Knots lie at equally spaced quantiles. One that falls on an end of the range is left out."""
    from scipy.interpolate import BSpline
    from scipy.linalg import null_space

    low, *quantiles, high = (float(one) for one in np.quantile(values, np.linspace(0, 1, df + 1)))
    if low == high:
        return Spline(name, np.empty((0, len(values))), (low,), at=lambda points: points.T[:0])
    interior = [knot for knot in quantiles if low < knot < high]
    knots = np.array([low] * 4 + interior + [high] * 4)
    # Only the first B-spline is not zero at the lower end, and the intercept stands in for it.
    functions = np.eye(len(interior) + 4)[:, 1:]
    bends = BSpline(knots, functions, 3)(np.array([low, high]), nu=2)
    straight_at_ends = null_space(bends / np.abs(bends).max(axis=1, keepdims=True))
    curves = BSpline(knots, functions @ straight_at_ends, 3)

    def at(points: Floats) -> Floats:
        inside = np.clip(points[:, 0], low, high)
        basis = curves(inside)
        if (beyond := points - inside[:, None]).any():
            basis += beyond * curves(inside, nu=1)
        return np.ascontiguousarray(basis.T, dtype=float)

    return Spline(name, at(values[:, None]), (low, *interior, high), at=at)
