"""An author's slip is put down to their plugin and its line, and a fault of ours is not."""

import math

import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes import kinds
from lithodes.kinds.outside_plugins import outside_methods, plugin_failure


class Unwritten(kinds.Selectivity):
    name = "mine"
    a: kinds.Estimable


class Branching(Unwritten):
    def curve(self, sizes):
        return sizes.midpoints / (200 if self.a > 0 else 300)


class Misspelt(Unwritten):
    def curve(self, sizes):
        return sizes.midpoints / self.b


class WithMath(Unwritten):
    def curve(self, sizes):
        return math.exp(-self.a) * sizes.midpoints / 200


def stock_with(method):
    curve = method(a={"start": 0.5, "bounds": [0, 1]})
    return small_stock({"fleets": {"pot": {"selectivity": curve}}})


@pytest.mark.parametrize(
    ("method", "words"),
    [
        (Unwritten, ["needs a function named curve"]),
        (Branching, ["failed at test_outside_plugins.py, line 20", "maths.where in place of if"]),
        (Misspelt, ["line 25", "AttributeError", "'b'"]),
    ],
)
def test_a_slip_is_placed(method, words):
    with pytest.raises((RuntimeError, AttributeError)) as caught:
        lithodes.assess(stock_with(method))
    said = plugin_failure(caught.value)
    assert all(one in said for one in ("selectivity 'mine'", *words))


def test_a_formula_that_is_not_finite_is_named():
    with pytest.raises(lithodes.InputError, match=r"not finite.*selectivity 'mine'.*of math"):
        lithodes.assess(stock_with(WithMath))


def test_a_fault_in_our_code_is_not_put_down_to_its_caller():
    class Caller(Unwritten):
        def curve(self, sizes):
            return kinds.each_year(None)

    with pytest.raises(TypeError) as caught:
        Caller(a=1).curve(None)
    assert plugin_failure(caught.value) is None
    assert outside_methods(small_stock().settings) == []
