"""Solves a control rule for F_MSY and F_OFL."""

import math
from collections.abc import Callable

from lithodes.errors import NoAdviceError
from lithodes.kinds.advice import ControlRule, Level

_TOLERANCE = 1e-12
_MAX_STEPS = 200
_LARGEST_F = 1000.0


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function that changes sign between two points is zero (the Illinois method).

    Importing SciPy's root finder would add a fifth to the time of a whole assessment.
    """
    at_low, at_high = function(low), function(high)
    for _ in range(_MAX_STEPS):
        if at_high == 0 or abs(high - low) <= _TOLERANCE * max(abs(high), abs(low)):
            return high
        guess = high - at_high * (high - low) / (at_high - at_low)
        at_guess = function(guess)
        if not math.isfinite(at_guess):
            break
        low, at_low = (high, at_high) if at_guess * at_high < 0 else (low, at_low / 2)
        high, at_high = guess, at_guess
    raise NoAdviceError("the search for F did not converge")


def solve_f_msy(condition: Callable[[float], float]) -> float:
    if not condition(0.0) > 0:
        raise NoAdviceError("there is no F_MSY: the target is missed even with no directed fishing")
    high = 1.0
    while not condition(high) < 0:
        high *= 4
        if high > _LARGEST_F:
            raise NoAdviceError(f"there is no F_MSY: no F up to {_LARGEST_F:g} reaches the target")
    return root(condition, 0.0, high)


def solve_f_ofl(
    rule: ControlRule, f_msy: float, status_at: Callable[[float], float]
) -> tuple[Level, float]:
    """Status is measured after fishing at F_OFL, so each depends on the other.

    The rule jumps at the foot of level b, where no F may agree with its own status. The level is
    then judged with no directed fishing, as GMACS judges it.
    """
    level = rule.level(status_at(f_msy))
    if level != "a":
        level = "c" if rule.level(status_at(0.0)) == "c" else "b"

    def excess(f: float) -> float:
        return f - f_msy * float(rule.share_of_f_msy(level, status_at(f)))

    if excess(0.0) >= 0:
        return level, 0.0
    return level, f_msy if excess(f_msy) <= 0 else root(excess, 0.0, f_msy)
