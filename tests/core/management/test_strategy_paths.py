"""A strategy gives each path its own TAC, however it was written."""

import numpy as np
import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes.kinds import Abundance, Census, HarvestStrategy, SizeClasses, Worksheet
from lithodes.management.projection import harvest
from lithodes.management.projection.strategy_paths import tac_by_path

MALES = {"male": np.array([[10.0, 20], [30, 40], [1, 2]])}
CRAB = Census(MALES, MALES)
ABUNDANCE = Abundance(SizeClasses((90, 110, 130)), None, {}, np.ones(2), CRAB, CRAB, None)


def by_path(rule):
    class Rule(HarvestStrategy):
        name = "rule"

        def tac(self, abundance, sheet):
            return rule(abundance.opening.numbers["male"])

    return tac_by_path(Rule(), ABUNDANCE, 3, Worksheet())


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (lambda males: 0.1 * males.sum(axis=-1), [3, 7, 0.3]),
        (lambda males: 0.1 * males.sum(), [3, 7, 0.3]),
        (lambda males: 0.1 * sum(males), [3, 7, 0.3]),
        (lambda males: males[-1] if males[0] > 5 else 0, [20, 40, 0]),
        (lambda males: np.minimum(males.sum(axis=-1), males.max()), [20, 40, 2]),
        (lambda males: 5, [5, 5, 5]),
    ],
)
def test_each_path_gets_its_own(rule, expected):
    assert by_path(rule) == pytest.approx(expected)


def test_a_rule_for_arrays_is_not_run_on_every_path():
    axes = []
    by_path(lambda males: axes.append(males.ndim) or males.sum(axis=-1))
    assert axes == [2, 1, 1]


def test_a_rule_that_returns_nothing_is_refused():
    with pytest.raises(ValueError, match="strategy rule gave no TAC"):
        by_path(lambda males: None)


class LegalShare(HarvestStrategy):
    name = "legal_share"
    axis: int | None

    def tac(self, abundance, sheet):
        now, mean = abundance.opening, abundance.mean((2000, 2002), "opening")
        ratio = now.mature["male"].sum(axis=self.axis) / mean.mature["male"].sum(axis=self.axis)
        legal = now.numbers["male"] * abundance.legal * abundance.weight["male"]
        return 0.01 * ratio * legal.sum(axis=self.axis)


def test_a_projection_is_the_same_for_a_rule_that_was_not_written_for_paths(monkeypatch):
    def projected(axis):
        monkeypatch.setattr(harvest, "choose_strategy", lambda *_: (LegalShare(axis=axis), []))
        stock = small_stock({"management": {"strategy": {"type": "st_matthew"}}})
        return lithodes.project(stock, policy="strategy", paths=20, years=3).years

    plain, for_paths = projected(None), projected(-1)
    for one, other in zip(plain, for_paths, strict=True):
        assert 0 < one.retained.q05 == pytest.approx(other.retained.q05)
        assert one.retained.q95 == pytest.approx(other.retained.q95)
