"""Runs one formula on plain numbers and on symbols, as a fit would, and compares the two."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.conformance import options
from lithodes.kinds.settings import Method
from lithodes.maths import Array, Value

TOLERANCE = 1e-8


class ConformanceError(AssertionError):
    """A plugin does not keep the promises of its kind."""


def require(holds: object, otherwise: str) -> None:
    if not np.all(np.asarray(holds)):
        raise ConformanceError(otherwise)


@dataclass(frozen=True)
class Formula:
    """One call that the model makes, and what must be true of its result."""

    name: str
    call: Callable[..., Value]
    """Takes the method, then the inputs."""
    inputs: Mapping[str, Value] = field(default_factory=dict)
    """The arguments that are symbols during a fit."""
    shape: tuple[int, ...] = ()
    within: tuple[float, float] = (-np.inf, np.inf)
    sums_to_one: bool = False

    def checked(self, method: Method) -> Array:
        """The result at the method's starting values, once every check has passed."""
        parameters = options.estimable(method)
        starts = {path: one.start for path, one in parameters.items()}
        names = [options.label(path) for path in starts]
        names += [name for name, value in self.inputs.items() for _ in range(np.size(value))]
        x = maths.join([*starts.values(), *self.inputs.values()])

        def at(values: Any) -> Value:
            inputs, used = [], len(starts)
            for value in self.inputs.values():
                inputs.append(values[used : used + len(value)] if np.ndim(value) else values[used])
                used += np.size(value)
            chosen = {path: values[position] for position, path in enumerate(starts)}
            with np.errstate(all="ignore"):
                return self.call(options.with_values(method, chosen), *inputs)

        result = self._in_range(at(x), "")
        recorded = self._record(at, len(x))
        slopes = self._slopes(recorded, x, result, names, "")
        for position, name in enumerate(names):
            self._compare(at, x, position, name, slopes[:, position])
        # The optimizer may go to any bound.
        for position, parameter in enumerate(parameters.values()):
            for bound in filter(np.isfinite, () if parameter.fixed else parameter.bounds):
                edge = np.where(np.arange(len(x)) == position, bound, x)
                where = f" when {names[position]} is at its bound of {bound:g}"
                self._slopes(recorded, edge, self._in_range(at(edge), where), names, where)
        return result

    def _in_range(self, value: Value, where: str) -> Array:
        result, (low, high) = np.asarray(value, dtype=float), self.within
        shapes = f"the shape {result.shape}, not {self.shape}"
        require(result.shape == self.shape, f"{self.name} has {shapes}{where}")
        require(np.isfinite(result), f"{self.name} is not finite{where}: {result}")
        inside = (result >= low - TOLERANCE) & (result <= high + TOLERANCE)
        require(inside, f"{self.name} is not between {low:g} and {high:g}{where}: {result}")
        if self.sums_to_one:
            sums = result.sum(axis=-1)
            require(abs(sums - 1) <= TOLERANCE, f"{self.name} sums to {sums}, not to one{where}")
        return result

    def _record(self, at: Callable[[Any], Value], count: int) -> Any:
        symbols = ca.SX.sym("x", count)
        try:
            flat = ca.vec(ca.SX(at(symbols)).T)
        except Exception as failure:
            raise ConformanceError(
                f"{self.name} fails on the symbols of a fit. Write it with lithodes.maths, and "
                "branch with maths.where, not with if"
            ) from failure
        return ca.Function("formula", [symbols], [flat, ca.jacobian(flat, symbols)])

    def _slopes(self, recorded: Any, x: Array, plain: Array, names: list[str], where: str) -> Array:
        values, jacobian = recorded(x)
        require(
            values.numel() == plain.size and np.allclose(values.full().ravel(), plain.ravel()),
            f"{self.name} differs on the symbols of a fit{where}. Write it with lithodes.maths, "
            "not with math or NumPy",
        )
        slopes: Array = jacobian.full()
        for name, slope in zip(names, slopes.T, strict=True):
            require(np.isfinite(slope), f"{self.name} has no finite gradient in {name}{where}")
        return slopes

    def _compare(
        self, at: Callable[[Any], Value], x: Array, position: int, name: str, slope: Array
    ) -> None:
        step = 1e-6 * max(abs(x[position]), 0.01)
        moved = step * (np.arange(len(x)) == position)
        down, here, up = (np.ravel(at(x + sign * moved)) for sign in (-1, 0, 1))
        # At a kink, any slope between those of its two sides will do.
        sides = np.array([here - down, up - here]) / step
        slack = 1e-5 * abs(slope) + 1e-6 + 1e-13 * abs(here) / step
        agrees = (slope >= np.fmin(*sides) - slack) & (slope <= np.fmax(*sides) + slack)
        require(agrees, f"the gradient of {self.name} in {name} differs from finite differences")
