"""The short way to CasADi's arithmetic records what its own functions do."""

import operator

import casadi as ca
import numpy as np
import pytest

from lithodes.engine.tape import column

X = column(ca.SX.sym("x", 3))
OWN_FUNCTIONS = {
    operator.add: ca.plus,
    operator.sub: ca.minus,
    operator.mul: ca.times,
    operator.truediv: ca.rdivide,
}
OTHERS = [
    *(0, 1, 2, 0.0, -1.5, np.float64(2.5), np.arange(3.0), [1, 2, 3]),
    *(X, ca.SX.sym("one"), ca.SX.sym("wide", 3, 2), ca.SX(3, 1), ca.sparsify(ca.DM([0, 1, 2]))),
]


@pytest.mark.parametrize("operation", OWN_FUNCTIONS)
def test_the_graph_is_the_same_for_any_operand_on_either_side(operation):
    assert ca.SX.__mul__.__module__ == "lithodes.engine.operators"
    for other in OTHERS:
        for pair in ((X, other), (other, X)):
            assert str(operation(*pair)) == str(OWN_FUNCTIONS[operation](*pair))


def test_columns_of_unlike_lengths_are_refused():
    with pytest.raises(RuntimeError, match="Dimension mismatch"):
        X * ca.SX.sym("y", 2)
