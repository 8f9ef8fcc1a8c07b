"""Observations that are rather odd, and on which the OFL leans.

A value that is halved or doubled can hide in a rough series, and a slip in an old sample among
the misses of the rest. Neither is worth a remark unless the advice would be another without it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from statistics import median
from typing import TypeVar

import numpy as np

from lithodes.advice.ofl import AdviceModel, Advised
from lithodes.assessment.scrutiny.observations import Observations, Sample, Value
from lithodes.assessment.scrutiny.response import freed, response, response_to
from lithodes.engine.model import Model
from lithodes.errors import NoAdviceError
from lithodes.fitting.fit import Fit
from lithodes.maths import Array
from lithodes.results import Finding
from lithodes.results.tables import figure
from lithodes.stocks.length_based.tables import CatchRow, Observation
from lithodes.stocks.slips.history import ABSURD_TIMES, NEIGHBOURS, RECENT_YEARS, neighbours
from lithodes.stocks.slips.series import about

_Seen = TypeVar("_Seen", Value, Sample)

_STEP = 1e-5
# Changes in the logarithm of the OFL.
_MOVES_OFL, _BEYOND_ONE_STEP = 0.07, 0.5
# A first estimate of each move, which errs low, picks the few that are worked out.
_WORTH_WORKING_OUT, _MOST_WORKED_OUT = 0.02, 4
# Pounds for kilograms make 2.2, less what chance takes off it.
_ODD_TIMES = 1.75
# A factor, and standard deviations. Two digits in the wrong order make a smaller factor.
_ODD_INDEX = ((_ODD_TIMES, 1.8), (1.3, 3.5))
_OUTSIDE_NEIGHBOURS = 1.2
_TIMES_USUAL_COST = 5.0


class Influence:
    def __init__(self, model: Model, fit: Fit, adviser: AdviceModel, advised: Advised) -> None:
        self._model, self._fit, self._adviser, self._ofl = model, fit, adviser, advised.advice.ofl
        self._slopes = advised.ofl_slopes @ fit.spread / self._ofl
        self._recent = model.stock.settings.years[-1] - RECENT_YEARS + 1

    def findings(
        self, observations: Observations, values: Sequence[Value], samples: Sequence[Sample]
    ) -> Iterator[Finding]:
        # How an observation's cost changes as the OFL is pulled up is how hard it holds the OFL.
        pulled = observations.at(self._fit.point.x + _STEP * self._fit.spread @ self._slopes)
        indices = [one for one in _pulling(values, pulled[0]) if not isinstance(one.row, CatchRow)]
        yield from self._indices(indices[:_MOST_WORKED_OUT], values)
        yield from self._samples(_pulling(samples, pulled[1])[:_MOST_WORKED_OUT], samples)
        yield from self._catches([one for one in values if isinstance(one.row, CatchRow)])

    def _said(self, row: Observation, lead: str, move: Array) -> list[Finding]:
        shift, fit = float(self._slopes @ move), self._fit
        if abs(shift) < _BEYOND_ONE_STEP:
            # The control rule bends at B_MSY, which the slope at the fit cannot know.
            x = np.clip(fit.point.x + fit.spread @ move, fit.space.lower, fit.space.upper)
            with suppress(NoAdviceError, ValueError):
                shift = math.log(self._adviser.solve(x)[1]["ofl"] / self._ofl)
        if abs(shift) < _MOVES_OFL:
            return []
        by = f"about {abs(math.expm1(shift)):.0%}" if abs(shift) < _BEYOND_ONE_STEP else "far"
        problem = f"{lead} the OFL would be {by} {'higher' if shift > 0 else 'lower'}."
        return [about(row, "advice_leans_on_observation", False, problem)]

    def _indices(self, pulling: Sequence[Value], values: Sequence[Value]) -> Iterator[Finding]:
        for one in pulling:
            own = sorted((o for o in values if o.kind == one.kind), key=lambda o: o.row.year)
            at = own.index(one)
            if one.row.year >= self._recent:
                # Two new rows that share a slip bear each other out.
                found = self._index([one])
                yield from self._index(own[at:]) if not found and len(own) == at + 2 else found
            elif _lies_outside(one, neighbours(own, at)):
                # A run of years that the model misses is the model's doing, and no slip.
                yield from self._index([one])

    def _index(self, own: Sequence[Value]) -> list[Finding]:
        log_factor, gain, move = freed(self._model, self._fit, own)
        score = math.sqrt(2 * gain)
        if not any(abs(log_factor) > math.log(times) and score > by for times, by in _ODD_INDEX):
            return []
        is_told = abs(log_factor) < math.log(ABSURD_TIMES)
        lead = (
            f"{'this value and the next are' if len(own) > 1 else 'the value is'} "
            f"{f'{figure(math.exp(abs(log_factor)), 2)} times' if is_told else 'far'} "
            f"{'below' if log_factor > 0 else 'above'} what the other data imply. By those alone,"
        )
        return self._said(own[0].row, lead, move)

    def _samples(self, pulling: Sequence[Sample], samples: Sequence[Sample]) -> Iterator[Finding]:
        for one in pulling:
            usual = median(o.cost for o in samples if o.row.series == one.row.series)
            if one.cost > _TIMES_USUAL_COST * usual > 0:
                sizes = f"compositions.{one.row.series}.sample_size"
                lead = (
                    f"the sizes fit {figure(one.cost / usual, 2)} times worse than is usual in "
                    f"the series, most of all in the class from {one.worst_class:g}. Without them,"
                )
                move = -response(self._model, self._fit, sizes, [one.at])
                yield from self._said(one.row, lead, move)

    def _catches(self, catches: Sequence[Value]) -> Iterator[Finding]:
        """No other data tell a catch, so a new one is set against the years before it."""
        odd: dict[tuple[str, int], list[tuple[Value, float]]] = defaultdict(list)
        fitted = sorted((o for o in catches if o.log_sd and o.observed), key=lambda o: o.row.year)
        for one in (one for one in fitted if one.row.year >= self._recent):
            earlier = [o for o in fitted if o.row.year < one.row.year and o.kind == one.kind]
            near = neighbours(earlier, len(earlier))
            if len(near) == NEIGHBOURS and _lies_outside(one, near):
                ratio = median(other.observed for other in near) / one.observed
                if max(ratio, 1 / ratio) > _ODD_TIMES:
                    odd[one.row.fleet, one.row.year].append((one, ratio))
        for each in odd.values():
            moves = [math.log(by) * response_to(self._model, self._fit, [one]) for one, by in each]
            one, ratio = each[0]
            lead = (
                f"the value is {figure(max(ratio, 1 / ratio), 2)} times "
                f"{'below' if ratio > 1 else 'above'} that of the years before. With their catch,"
            )
            yield from self._said(one.row, lead, sum(moves[1:], moves[0]))


def _lies_outside(one: Value, near: Sequence[Value]) -> bool:
    ratios = [other.observed / one.observed for other in near] or [1.0]
    return max(min(ratios), 1 / max(ratios)) > _OUTSIDE_NEIGHBOURS


def _pulling(before: Sequence[_Seen], after: Sequence[_Seen]) -> list[_Seen]:
    """Those that hold the OFL, the hardest first."""
    pulls = [abs(new.cost - old.cost) / _STEP for old, new in zip(before, after, strict=True)]
    order = sorted(range(len(pulls)), key=lambda at: -pulls[at])
    return [before[at] for at in order if pulls[at] > _WORTH_WORKING_OUT]
