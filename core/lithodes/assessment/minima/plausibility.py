"""Whether a minimum could be the stock's true state, by the checks that any fit is given."""

from collections.abc import Iterable
from functools import cached_property

import casadi as ca

from lithodes.assessment.scrutiny import misfits, strains
from lithodes.assessment.scrutiny.observations import Observations
from lithodes.engine.model import Model
from lithodes.maths import Array
from lithodes.results import Finding, YearEstimate

# Advice that is far from the past is not among these: choosing by the answer would hide a collapse.
_IMPLAUSIBLE = {
    "absurd_f",
    "absurd_recruitment",
    "catch_far_above_observed",
    "impossible_curve",
    "known_catch_not_taken",
    "observation_missed",
}


def implausible(findings: Iterable[Finding]) -> list[Finding]:
    return [one for one in findings if one.is_serious and one.code in _IMPLAUSIBLE]


class StockJudge:
    def __init__(self, model: Model) -> None:
        self._model, years = model, model.stock.settings.years
        self._mmb = model.compiled(ca.vertcat(*map(model.history.mmb, years)))

    @cached_property
    def _observations(self) -> Observations:
        return Observations(self._model)

    def outcome(self, x: Array) -> Array:
        return self._mmb(x)

    def doubts(self, x: Array) -> list[Finding]:
        model, by_year = self._model, self._model.history.recruits
        values, _ = self._observations.at(x)
        counts = model.compiled(ca.vertcat(*by_year.values()))(x).tolist()
        recruits = list(map(YearEstimate, by_year, counts))
        return implausible(
            (
                *misfits.false_catches(values),
                *strains.impossible_curves(model, x),
                *strains.absurd_f(model, x),
                *strains.absurd_recruitment(recruits, model.space, x, self._observations),
                *misfits.missed_values(values, model.stock.settings.years[-1]),
            )
        )
