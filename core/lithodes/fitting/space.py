"""The estimated parameters as one vector, with their names and bounds."""

import math
from collections.abc import Sequence

import numpy as np

from lithodes.errors import InputError
from lithodes.kinds.starts import Declared, Starts
from lithodes.maths import Array
from lithodes.results import Finding
from lithodes.spelling import did_you_mean

# Files keep about twelve digits, so a value on a bound can be read back just outside it.
_ROUNDING = 1e-8
_MOST_MISSPELT = 3


class Space:
    def __init__(self, declared: Sequence[Declared]) -> None:
        self.declared = declared
        estimated = [one for one in declared if not one.fixed]
        self.names = [one.name for one in estimated]
        self.start = np.array([one.start for one in estimated])
        self.lower = np.array([one.lower for one in estimated])
        self.upper = np.array([one.upper for one in estimated])
        self.is_log = np.array([one.log for one in estimated], dtype=bool)

    def natural(self, x: Array) -> Array:
        return np.exp(x, out=x.copy(), where=self.is_log)

    def start_from(self, starts: Starts) -> tuple[Array, list[Finding]]:
        """The start, with a file's values wherever it has them, and findings about the rest."""
        given = starts.values_for(self.declared)
        unknown = sorted(given.keys() - {one.name for one in self.declared})
        # Many such names are another model's, and no slip of the hand.
        unused = [name for name in self.names if name not in given]
        hint = did_you_mean(unknown[0], unused) if 0 < len(unknown) <= _MOST_MISSPELT else ""
        if not given.keys() & set(self.names):
            problem = "this file names none of the stock's estimated parameters"
            raise InputError(problem + hint, starts.place)
        x, missing, moved = [], [], []
        for one in self.declared:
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
            "names parameters that the stock does not have": unknown,
        }
        said = (
            f"{starts.place} {text}: {', '.join(names)}{hint if names is unknown and hint else '.'}"
            for text, names in remarks.items()
            if names
        )
        return np.array(x), [Finding("starts_differ", "doubt", message) for message in said]
