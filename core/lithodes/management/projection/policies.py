"""The directed F that a harvest policy sets on each path in a year."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from lithodes.errors import NoAdviceError
from lithodes.kinds import ControlRule
from lithodes.kinds.future import Outcome, Which
from lithodes.maths import Array

Trial: TypeAlias = Callable[[Array, Which], Outcome]
"""Given every path's F, the year's outcome on some of them."""

_TOLERANCE = 1e-5
_MAX_STEPS = 100
_HIGHEST_F = 10.0
_TIMES_F_MSY = 2.0


def _roots(
    rising: Callable[[Array, Which], Array],
    at_zero: Array,
    guess: Array,
    at_guess: Array,
    most: Array,
) -> Array:
    """The F from zero to `most` that is nearest to making a function zero, on every path.

    Secant steps, with halving wherever one would leave what is known to hold the root.
    """
    low, high = np.zeros_like(guess), np.full_like(guess, np.inf)
    before, at_before, is_open = low, at_zero, at_zero < 0
    found = np.zeros_like(guess)
    for _ in range(_MAX_STEPS):
        low, high = np.where(at_guess < 0, guess, low), np.where(at_guess < 0, high, guess)
        with np.errstate(all="ignore"):
            step = guess - at_guess * (guess - before) / (at_guess - at_before)
        step = np.minimum(np.where((step >= low) & (step <= high), step, (low + high) / 2), most)
        found = np.where(is_open, step, found)
        is_open &= np.abs(step - guess) > _TOLERANCE * step
        if not is_open.any():
            return found
        before, at_before, guess, at_guess = guess, at_guess, found, at_guess.copy()
        at_guess[is_open] = rising(guess, np.flatnonzero(is_open))
    raise NoAdviceError("the search for F did not converge on some paths")


def f_by_rule(
    trial: Trial, rule: ControlRule, f_msy: Array, b_msy: Array, at_f_msy: Outcome
) -> Array:
    """F_OFL, with the levels judged as for the advice."""
    everywhere, no_f = np.arange(len(f_msy)), np.zeros_like(f_msy)
    fished = at_f_msy.mmb / b_msy
    is_a = np.array([rule.level(status) == "a" for status in fished.tolist()])
    unfished, is_c, lower = fished.copy(), np.zeros_like(is_a), np.flatnonzero(~is_a)
    unfished[lower] = trial(no_f, lower).mmb / b_msy[lower]
    is_c[lower] = [rule.level(status) == "c" for status in unfished[lower].tolist()]

    def excess(f: Array, which: Which, status: Array) -> Array:
        a, b, c = (rule.share_of_f_msy(level, status) for level in ("a", "b", "c"))
        over: Array = f[which] - f_msy[which] * np.select([is_a[which], is_c[which]], [a, c], b)
        return over

    return _roots(
        lambda f, which: excess(f, which, trial(f, which).mmb / b_msy[which]),
        excess(no_f, everywhere, unfished),
        f_msy,
        excess(f_msy, everywhere, fished),
        f_msy,
    )


def highest_f(f_msy: Array) -> Array:
    """The most that is spent on taking a catch."""
    return np.maximum(_HIGHEST_F, _TIMES_F_MSY * f_msy)


def f_for_catch(trial: Trial, catch: Array, f_msy: Array, retained_at_f_msy: Array) -> Array:
    """The F that retains a catch or, if the stock cannot give it, the highest allowed."""
    return _roots(
        lambda f, which: trial(f, which).retained - catch[which],
        -catch,
        f_msy,
        retained_at_f_msy - catch,
        highest_f(f_msy),
    )
