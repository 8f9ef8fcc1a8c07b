"""The numbers that one year's conditions would hold steady for ever."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import casadi as ca

from lithodes.engine.year import Conditions, Numbers, step_year
from lithodes.maths import Value
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.population import Calendar


def equilibrium(
    groups: Sequence[Group], classes: int, conditions: Conditions, calendar: Calendar
) -> Numbers:
    """A year maps numbers N to A N + b, so the steady state solves (I - A) N = b."""

    def split(stacked: Value) -> Numbers:
        return dict(zip(groups, ca.vertsplit(stacked, classes), strict=True))

    def year_later(stacked: Value) -> Value:
        survivors = step_year(split(stacked), conditions, calendar).survivors
        return ca.vertcat(*(survivors[group] for group in groups))

    count = len(groups) * classes
    numbers = ca.SX.sym("numbers", count)
    carried_over = _jacobian(year_later(numbers), numbers)
    return split(_solve(ca.SX.eye(count) - carried_over, year_later(ca.SX.zeros(count))))


def _jacobian(survivors: Value, numbers: Value) -> Value:
    """CasADi would go through all the arithmetic of the rates once for every size class."""
    own = {one.element_hash() for one in ca.vertsplit(numbers)}
    parameters = (one for one in ca.symvar(survivors) if one.element_hash() not in own)

    def stacked(values: Iterable[Value]) -> Value:
        return ca.vertcat(ca.SX(0, 1), *values)

    bare, stand_ins, rates = ca.extract_parametric(survivors, stacked(parameters))
    return ca.substitute(ca.jacobian(bare, numbers), stacked(stand_ins), stacked(rates))


def _solve(matrix: Value, right: Value) -> Value:
    """Crab do not shrink, so the system is triangular but for small blocks of one size class."""
    _, rows, columns, row_ends, _, _, _ = matrix.sparsity().btf()
    matrix, right = matrix[rows, columns], right[rows]
    solution = ca.SX.zeros(len(rows))
    for start, end in pairwise(row_ends):
        known = ca.mtimes(matrix[start:end, :], solution)
        solution[start:end] = ca.solve(matrix[start:end, start:end], right[start:end] - known)
    ordered = ca.SX.zeros(len(rows))
    ordered[columns] = solution
    return ordered
