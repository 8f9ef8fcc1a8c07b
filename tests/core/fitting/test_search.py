"""The search, on a chain of years that each have a deep well and a shallow one."""

import numpy as np
import pytest

from lithodes.fitting.optimizer import Point, minimize
from lithodes.fitting.progress import quietly
from lithodes.fitting.search import rounds
from lithodes.fitting.search.moves import Move, Moves
from lithodes.fitting.search.rounds import Rounds
from lithodes.results import Finding

YEARS = 12
LOWER, UPPER = np.full(YEARS, -10.0), np.full(YEARS, 10.0)
NEUTRAL = np.zeros(YEARS)
TWO_WELLS = np.isin(np.arange(YEARS), [1, 6, 10])
# The slope is (x - 0.2)(x + 1)(x - 2). From zero, a descent ends at -1, and 2 is lower.
WELLS = np.polynomial.Polynomial.fromroots([0.2, -1, 2]).integ()
GAP = WELLS(-1) - WELLS(2)


def wells(x):
    values = np.where(TWO_WELLS, WELLS(x), (x - 1) ** 2)
    return values.sum(), np.where(TWO_WELLS, WELLS.deriv()(x), 2 * (x - 1))


def bowl(x):
    return ((x - 1) ** 2).sum(), 2 * (x - 1)


class Judge:
    def __init__(self, is_absurd=lambda x: False):
        self.is_absurd = is_absurd

    def outcome(self, x):
        return x + 20

    def doubts(self, x):
        return [Finding("absurd", "serious", "Absurd.")] if self.is_absurd(x) else []


def begun(objective, judge=None, start=NEUTRAL):
    every = np.ones(YEARS, dtype=bool)
    groups = {"the first half": np.arange(YEARS) < 6, "the second": np.arange(YEARS) >= 6}
    moves = Moves(LOWER, UPPER, NEUTRAL, groups, 2000.0 + np.arange(YEARS), every, ~every)
    return Rounds(objective, Point(start, *objective(start)), moves, judge or Judge(), quietly)


def searched(objective, judge=None):
    search = begun(objective, judge)
    search.compare_paths()
    search.go_on(is_thorough=True)
    return search, search.finish()


def test_paths_that_agree_leave_the_plain_descent_as_it_is():
    search, start = begun(bowl), np.zeros(YEARS)
    assert search.compare_paths()
    plain = minimize(bowl, Point(start, *bowl(start)), LOWER, UPPER)
    assert np.array_equal(search.minima.best().point.x, plain.x)
    assert search.count == 4


def test_another_programs_estimates_are_one_more_path():
    search = begun(wells)
    assert not search.compare_paths([Move("theirs", np.where(TWO_WELLS, 1.9, 1.0))])
    assert "theirs" in search.minima.best().reached_by


def test_gains_in_different_years_are_put_together():
    search, listed = searched(wells)
    assert search.minima.best() is listed[0]
    assert listed[0].point.x == pytest.approx(np.where(TWO_WELLS, 2, 1), abs=1e-5)
    plain = next(one for one in listed if "a plain descent" in one.reached_by)
    assert plain.point.value - listed[0].point.value == pytest.approx(3 * GAP)
    assert all(map(search.minima.has_converged, listed))
    assert search.is_settled


def test_a_lower_minimum_that_is_absurd_is_listed_and_not_chosen():
    search, listed = searched(wells, Judge(lambda x: x[6] > 0))
    best = search.minima.best()
    assert best.point.x[TWO_WELLS] == pytest.approx([2, -1, 2], abs=1e-5)
    assert listed[0].point.value == pytest.approx(best.point.value - GAP)
    assert search.minima.doubts(listed[0])


def test_a_far_worse_fit_is_no_refuge_from_a_doubt():
    def steep(x):
        value, gradient = wells(x)
        return 100 * value, 100 * gradient

    start = np.full(YEARS, 1.9)
    search = begun(steep, Judge(lambda x: x[6] > 0), start)
    assert not search.compare_paths()
    assert search.minima.best().point.x[TWO_WELLS] == pytest.approx(2, abs=1e-5)


def test_a_doubt_that_every_minimum_shares_does_not_choose_among_them():
    search, listed = searched(wells, Judge(lambda x: True))
    assert search.minima.best() is listed[0]


def test_one_quiet_round_is_enough_where_no_other_minimum_is_near():
    brief, thorough = begun(bowl), begun(bowl)
    brief.go_on(is_thorough=False)
    thorough.go_on(is_thorough=True)
    assert 1 < brief.count < thorough.count / 2


def test_a_spent_budget_ends_the_search_and_is_owned(monkeypatch):
    search = begun(wells)
    monkeypatch.setattr(rounds, "BUDGET", 1)
    search.go_on(is_thorough=True)
    assert search.count < 10
    assert not search.is_settled


def test_the_number_of_threads_changes_nothing(monkeypatch):
    monkeypatch.setattr(rounds, "SECONDS_WORTH_A_THREAD", 0)
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("LITHODES_THREADS", threads)
        search, listed = searched(wells)
        ends = [(one.point.x.tolist(), one.reached_by) for one in listed]
        found.append((ends, search.descents.gradients))
    assert found[0] == found[1]
