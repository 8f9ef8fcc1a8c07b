"""The estimated parameters as one vector, with their names and bounds."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lithodes.errors import InputError
from lithodes.maths import Array
from lithodes.starts import Starts

# Files keep about twelve digits, so a value on a bound can be read back just outside it.
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Declared:
    """One named number. The start and bounds are on the scale of estimation."""

    name: str
    start: float
    lower: float
    upper: float
    log: bool
    fixed: bool
    gmacs: tuple[str, int] | None
    """Its entry in `gmacs.par`, and its position there."""


def log_or_minus_infinity(value: float) -> float:
    return math.log(value) if value > 0 else -math.inf


class Space:
    def __init__(self, declared: Sequence[Declared]) -> None:
        self._declared = declared
        estimated = [one for one in declared if not one.fixed]
        self.names = [one.name for one in estimated]
        self.start = np.array([one.start for one in estimated])
        self.lower = np.array([one.lower for one in estimated])
        self.upper = np.array([one.upper for one in estimated])
        self.is_log = np.array([one.log for one in estimated], dtype=bool)

    def natural(self, x: Array) -> Array:
        return np.exp(x, out=x.copy(), where=self.is_log)

    def start_from(self, starts: Starts) -> tuple[Array, list[str]]:
        """The start, with a file's values wherever it has them, and warnings about the rest."""
        given = self._by_gmacs_name(starts) if starts.by_gmacs_name else self._by_name(starts)
        if not given.keys() & set(self.names):
            raise InputError(
                "this file names none of the stock's estimated parameters", starts.place
            )
        x, missing, moved = [], [], []
        for one in self._declared:
            value = given.get(one.name, one.start)
            slack = _ROUNDING * max(1, abs(one.start))
            if one.fixed:
                moved += [one.name] if abs(value - one.start) > slack else []
                continue
            if not (math.isfinite(value) and one.lower - slack <= value <= one.upper + slack):
                raise InputError(
                    "the value is outside the parameter's bounds", starts.place, one.name
                )
            missing += [] if one.name in given else [one.name]
            x.append(min(max(value, one.lower), one.upper))
        remarks = {
            "has no value for these, which keep the stock's starts": missing,
            "has other values for these fixed parameters, which keep the stock's": moved,
            "names parameters that the stock does not have": sorted(
                given.keys() - {one.name for one in self._declared}
            ),
        }
        return np.array(x), [
            f"{starts.place} {text}: {', '.join(names)}."
            for text, names in remarks.items()
            if names
        ]

    def _by_name(self, starts: Starts) -> dict[str, float]:
        logged = {one.name for one in self._declared if one.log}
        return {
            name: log_or_minus_infinity(value) if name in logged else value
            for name, value in starts.by_name.items()
        }

    def _by_gmacs_name(self, starts: Starts) -> dict[str, float]:
        named = {one.name: one.gmacs for one in self._declared if one.gmacs}
        # Values are matched by position, so a file from another model must not be taken in part.
        for entry, count in Counter(entry for entry, _ in named.values()).items():
            found = len(starts.by_gmacs_name.get(entry, ()))
            if found != count:
                raise InputError(
                    f"has {found} values where the model needs {count}", starts.place, entry
                )
        return {
            name: starts.by_gmacs_name[entry][position] for name, (entry, position) in named.items()
        }
