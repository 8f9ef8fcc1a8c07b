"""Recorded expressions as numbers at a fit, with standard errors."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import casadi as ca
import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.engine.tape import column, distinct
from lithodes.fitting.differences import jacobian
from lithodes.maths import Value


@dataclass(frozen=True)
class Evaluated:
    values: tuple[float, ...]
    se: tuple[float | None, ...]


def evaluated(fitted: FittedStock, expressions: Iterable[Value]) -> Callable[[Value], Evaluated]:
    """Work out all the expressions at once, since they share the years' steps, and look them up."""
    each, fit = distinct(expressions), fitted.fit
    columns = [column(one) for one in each]
    compiled = fitted.model.compiled(ca.vertcat(ca.SX(0, 1), *columns))
    values = compiled(fit.point.x).tolist()
    with np.errstate(all="ignore"):
        errors = fit.standard_errors(
            jacobian(compiled, fit.point.x, fit.space.lower, fit.space.upper)
        )
    found, start = {}, 0
    for expression, one in zip(each, columns, strict=True):
        end = start + one.numel()
        # Keeping the expression keeps its id from reuse.
        found[id(expression)] = expression, Evaluated((*values[start:end],), (*errors[start:end],))
        start = end
    return lambda expression: found[id(expression)][1]
