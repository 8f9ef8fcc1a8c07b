"""The engine's year step, run on many paths at once."""

import math
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import casadi as ca
import numpy as np
from numpy.typing import NDArray

from lithodes import maths
from lithodes.advice.outlook import StockOutlook
from lithodes.assessment.census import CensusTaker
from lithodes.engine.history import History
from lithodes.engine.tape import column
from lithodes.engine.year import step_year
from lithodes.fitting.compiled import Compiled
from lithodes.kinds.abundance import Census
from lithodes.maths import Array, Value
from lithodes.stocks.length_based.advice import AdviceSettings

Which: TypeAlias = NDArray[np.int64]
"""Some of the paths, by position."""

_PATHS_AT_ONCE = 100


class Outcome(NamedTuple):
    """A year's biomass and catch, with a value for each path."""

    mmb: Array
    retained: Array
    """By the directed fleets that a TAC governs."""
    directed_dead: Array
    other_dead: Array


class Paths:
    """The paths take the draws of the parameters in turn."""

    def __init__(self, history: History, draws: Array, count: int) -> None:
        self.symbols, self._draws = history.tape.symbols, draws
        self.all: Which = np.arange(count)
        self.draw = self.all % len(draws)

    def by_draw(self, value: Value) -> Array:
        compiled = Compiled([self.symbols], value)
        return np.array([compiled(x) for x in self._draws])

    def evaluate(self, value: Value) -> Array:
        by_path: Array = self.by_draw(value)[self.draw]
        return by_path


class _OnPaths:
    """An expression for some paths. What depends on the parameters alone is worked out once."""

    def __init__(self, inputs: list[Value], output: Value, paths: Paths) -> None:
        # Without `extract_trivial`, a parameter that is used just as it is would be left behind.
        output, symbols, constants = ca.extract_parametric(
            ca.densify(output), paths.symbols, {"extract_trivial": True}
        )
        inputs = [ca.vertcat(ca.SX(0, 1), *symbols), *inputs]
        one = ca.Function("path", inputs, [output], {"cse": True})
        self._block = min(_PATHS_AT_ONCE, len(paths.all))
        self._buffer, self._run = one.map(self._block).buffer()
        self._constants = paths.by_draw(ca.vertcat(ca.SX(0, 1), *constants))
        self._draw, self._width = paths.draw, output.numel()

    def __call__(self, which: Which, *inputs: Array) -> Array:
        """The inputs have a row for every path, and the result one for each that is asked for."""
        blocks = np.resize(which, (math.ceil(len(which) / self._block), self._block))
        output = np.empty((*blocks.shape, self._width))
        for block, results in zip(blocks, output, strict=True):
            arrays = [self._constants[self._draw[block]], *(one[block] for one in inputs)]
            for position, values in enumerate(arrays):
                self._buffer.set_arg(position, values.ravel().data)
            self._buffer.set_res(0, results.ravel().data)
            self._run()
        return output.reshape(-1, self._width)[: len(which)]


class Dynamics:
    """The numbers on every path, under the conditions that the advice takes for the future."""

    def __init__(self, history: History, settings: AdviceSettings, paths: Paths) -> None:
        calendar, groups = history.settings.calendar, history.rates.groups
        self.outlook = outlook = StockOutlook(history, settings)
        self.census = CensusTaker(history, paths.evaluate)
        numbers = {group: ca.SX.sym(group.name, len(history.rates.sizes)) for group in groups}
        sexes = history.settings.sexes
        f, recruitment = ca.SX.sym("f"), ca.SX.sym("recruitment", len(sexes))
        conditions = outlook.conditions(f)
        recruits = {sex: recruitment[at] * conditions.recruits[sex] for at, sex in enumerate(sexes)}
        year = step_year(numbers, replace(conditions, recruits=recruits), calendar)
        catches = outlook.catches(year)
        governed = history.settings.management.tac_fleets(settings.directed_fleets)
        directed = [catches.pop(fleet) for fleet in governed]
        outcome = ca.vertcat(
            outlook.mmb(year),
            maths.add(catch.retained for catch in directed),
            maths.add(catch.dead for catch in directed),
            maths.add(catch.dead for catch in catches.values()),
        )
        inputs = [ca.vertcat(*numbers.values()), f, recruitment]
        tallies = [year.survivors, year.seasons[calendar.mmb_before].numbers]
        self._all = paths.all
        self._trial = _OnPaths(inputs, outcome, paths)
        self._step = _OnPaths(
            inputs,
            ca.vertcat(
                outcome,
                *(year.survivors[group] for group in groups),
                *map(self.census.tally, tallies),
            ),
            paths,
        )
        self._numbers = paths.evaluate(
            ca.vertcat(*(column(history.final_numbers[group]) for group in groups))
        )

    def trial(self, f: Array, which: Which, recruitment: Array) -> Outcome:
        """The coming year, leaving the stock as it is. Recruitment is by sex, over its mean."""
        return Outcome(*self._trial(which, self._numbers, f, recruitment).T)

    def step(self, f: Array, recruitment: Array) -> tuple[Outcome, Census, Census]:
        """Take the year. Also gives the crab as the next one opens, and at mating in this one."""
        ends = np.cumsum([len(Outcome._fields), self._numbers.shape[1]])
        outcome, numbers, tallies = np.split(
            self._step(self._all, self._numbers, f, recruitment), ends, axis=1
        )
        self._numbers = numbers.copy()
        opening, mating = map(self.census.unpack, np.split(tallies, 2, axis=1))
        return Outcome(*outcome.T.copy()), opening, mating
