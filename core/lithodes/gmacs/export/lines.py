"""Our parameters as the lines of a control file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Literal, TypeAlias

from lithodes.gmacs.convert.context import PRIORS
from lithodes.gmacs.export.context import Export, Slot
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.parameter_lines import GROWTH_BLOCK_OF_2_20_22, LINE, NO_PRIOR, VARIATION
from lithodes.gmacs.versions import Layout
from lithodes.kinds.parameters import Number

LineScale: TypeAlias = Literal["natural", "log", "exp"]
"""With `log`, GMACS estimates the log of our value. With `exp`, the line has its exponential."""

NEXT_TO_ZERO = 1e-10
FIXED = -1
_OPEN_RANGE = 20.0
_INSIDE = 1e-4


class Phase(IntEnum):
    """The scale of the stock comes first, and what the data hardly see comes last."""

    SCALE = 1
    YEARS = 2
    CURVES = 3
    FINE = 4


@dataclass
class Line:
    cells: dict[str, float]
    slot: Slot
    path: str
    extras: list["Line"] = field(default_factory=list)
    """Its blocks, and then its environmental slopes."""
    deviations: list[Slot] = field(default_factory=list)


def bounded(number: Number, log: bool = False) -> tuple[float, float, float]:
    """A start strictly between two finite bounds, since ADMB moves any other to the middle."""
    start, (lower, upper) = number.start or 0.0, number.bounds
    if log:
        start = start or NEXT_TO_ZERO
    room = max(abs(start), 1.0) * (1.0 if number.fixed else _OPEN_RANGE)
    if number.log or log:
        lower = lower if lower > 0 else min(start, 1.0) * (0.5 if number.fixed else 1e-6)
    if not math.isfinite(lower) or (number.fixed and lower >= start):
        lower = start / 2 if log else start - room
    if not math.isfinite(upper) or (number.fixed and upper <= start):
        upper = start + room
    if not lower < start < upper:
        step = _INSIDE * min(upper - lower, abs(start) or 1.0)
        start = min(max(start, lower + step), upper - step)
    return start, lower, upper


def as_number(work: Export, estimable: Any) -> Number:
    number = work.shared(estimable)
    return number if isinstance(number, Number) else Number(start=number, fixed=True)


def line(
    work: Export, estimable: Any, path: str, phase: Phase, scale: LineScale = "natural"
) -> Line:
    """Leaving its changes over time aside."""
    number = as_number(work, estimable)
    if number.relative_to:
        work.refuse(f"{path}.relative_to", "GMACS has no such setting here")
    if scale == "log" and (number.start or 0.0) < 0:
        work.refuse(path, "GMACS takes its logarithm, so it cannot be negative")
        number = Number(start=1.0, fixed=True)
    start, lower, upper = bounded(number, scale == "log")
    code, *pair = _prior(work, number, path, scale)
    values = [start, lower, upper, *(pair or (lower, upper))]
    if scale == "exp":
        values = [math.exp(min(max(one, -700), 700)) for one in values]
    row = (*values[:3], code, *values[3:], FIXED if number.fixed else phase)
    cells = dict.fromkeys((*VARIATION, "relative"), 0.0) | dict(zip(LINE, row, strict=True))
    name = None if number.fixed else work.name_of(number, path)
    return Line(cells | {"random walk sigma": 1}, Slot(name, start, start, scale == "log"), path)


def constant(
    work: Export, estimable: Any, path: str, phase: Phase, scale: LineScale = "natural"
) -> Line:
    if getattr(work.shared(estimable), "varies", False):
        work.refuse(path, "GMACS cannot change this over time")
    return line(work, estimable, path, phase, scale)


def idle(work: Export, value: float, what: str, scale: LineScale = "natural") -> Line:
    """A line that the layout calls for, and that is no parameter of ours."""
    return line(work, value, what, Phase.FINE, scale)


def _prior(work: Export, number: Number, path: str, scale: LineScale) -> tuple[float, ...]:
    """Its code and its two numbers. Most versions give every parameter at least a uniform prior."""
    prior = number.prior
    if prior is None and not number.fixed and work.layout.since(Layout.EFFORT_OPTION):
        return (NO_PRIOR,)
    if number.fixed or prior is None or prior.name == "uniform":
        return (0,)
    for code, (name, *options) in PRIORS.items():
        if name == prior.name:
            pair = [getattr(prior, option) for option in options]
            if scale == "log" and (name == "beta" or pair[0] < 0):
                work.refuse(f"{path}.prior", "GMACS misreads a beta prior or a negative mean here")
            return code, *pair
    work.refuse(f"{path}.prior", f"GMACS has no {prior.name} prior")
    return (0,)


def write_lines(
    work: Export, text: Text, vector: str, lines: Sequence[Line], columns: Sequence[str] = LINE
) -> None:
    """They are numbered as `gmacs.par` has them, in the order in which they are written."""
    text.table(columns, [one.cells for one in lines], [one.path for one in lines])
    for one in lines:
        _number(work, vector, one.slot)
        for deviation in one.deviations:
            _number(work, "par_devs", deviation)


def _number(work: Export, vector: str, slot: Slot) -> None:
    count = sum(name.startswith(f"{vector}[") for name in work.slots)
    work.slots[f"{vector}[{count + 1}]"].append(slot)


def write_several(work: Export, text: Text, vector: str, lines: Sequence[Line]) -> None:
    """All the main lines come first, and then their extra ones."""
    write_lines(work, text, vector, lines, (*LINE, *VARIATION))
    extras = [extra for one in lines for extra in one.extras]
    is_doubled = vector == "G_pars_est" and work.layout is Layout.TAIL_SHARES
    columns = GROWTH_BLOCK_OF_2_20_22 if is_doubled else (*LINE, "relative")
    write_lines(work, text, vector, extras, columns)
