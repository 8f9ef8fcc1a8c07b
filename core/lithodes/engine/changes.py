"""How blocks, trends, environmental links and yearly deviations change a value over time."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from lithodes import maths
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.parameters import Block, Change, Deviations, Link, Varying
from lithodes.kinds.settings import each_year
from lithodes.maths import Value
from lithodes.spelling import did_you_mean
from lithodes.stocks.length_based.tables import CovariateRow


def _covers(change: Change, year: int) -> bool:
    return change.years[0] <= year <= change.years[1]


def _acted_on(value: Value, change: Change, effect: Value) -> Value:
    if change.acts == "replaces":
        return maths.exp(effect) if change.on_log else effect
    target = maths.log(value) if change.on_log else value
    if change.acts == "adds":
        target = target + effect
    else:
        target = target * (effect if change.acts == "multiplies" else maths.exp(effect))
    return maths.exp(target) if change.on_log else target


class Changes:
    def __init__(
        self,
        stock: Stock[AssessmentModel],
        value_of: Callable[[Any, int], Value],
        declare: Callable[[Deviations, Sequence[int], Sequence[str]], list[Value]],
    ) -> None:
        self._stock, self._value_of, self._declare = stock, value_of, declare
        self._covariates = {(r.covariate, r.year): r.value for r in stock.rows(CovariateRow)}
        self._yearly: dict[int, dict[int, Value]] = {}
        self.deviations: dict[str, list[Value]] = {}
        """By the name of what they change."""

    def declare(self, path: str, node: Varying) -> None:
        for change in node.deviations:
            years = each_year(change.years)
            values = self._declare(change, years, [f"{path}.deviations[{year}]" for year in years])
            self.deviations.setdefault(path, []).extend(values)
            effects = accumulate(values) if change.random_walk else values
            self._yearly[id(change)] = dict(zip(years, effects, strict=True))

    def block(self, node: Varying, year: int) -> Block | None:
        return next((block for block in node.blocks if _covers(block, year)), None)

    def period(self, node: Varying, year: int) -> object:
        if node.trend or any(_covers(one, year) for one in (*node.links, *node.deviations)):
            return year
        return id(self.block(node, year))

    def applied(self, node: Varying, value: Value, year: int) -> Value:
        if trend := node.trend:
            at_knots = maths.join(self._value_of(one, year) for one in trend.log_values)
            value = value * maths.exp(maths.spline(trend.knots, at_knots, np.array([year]))[0])
        if block := self.block(node, year):
            value = _acted_on(value, block, self._value_of(block, year))
        for link in node.links:
            if _covers(link, year):
                value = _acted_on(value, link, self._environment(link, year))
        for change in node.deviations:
            if _covers(change, year):
                value = _acted_on(value, change, change.scale * self._yearly[id(change)][year])
        return value

    def _environment(self, link: Link, year: int) -> Value:
        effects = []
        for slope in link.slopes:
            if (value := self._covariates.get((slope.covariate, year))) is None:
                problem = f"a link needs {slope.covariate!r} in {year}, and there is no such row"
                problem += did_you_mean(slope.covariate, sorted({k[0] for k in self._covariates}))
                raise self._stock.fault("covariates table", problem)
            effects.append(self._value_of(slope, year) * np.power(value, slope.power))
        return maths.add(effects)


class BlocksAlone(Changes):
    """Leaves out the changes that differ from year to year."""

    def period(self, node: Varying, year: int) -> object:
        return id(self.block(node, year))

    def applied(self, node: Varying, value: Value, year: int) -> Value:
        block = self.block(node, year)
        return _acted_on(value, block, self._value_of(block, year)) if block else value
