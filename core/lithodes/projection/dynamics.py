"""The engine's year step, run on many paths at once."""

from dataclasses import replace
from typing import NamedTuple

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.advice.outlook import StockOutlook
from lithodes.engine.history import History
from lithodes.engine.tape import column
from lithodes.engine.year import step_year
from lithodes.fitting.compiled import Compiled
from lithodes.management.abundance import Census
from lithodes.management.census import CensusTaker
from lithodes.maths import Array, Value
from lithodes.spec.advice import AdviceSettings


class Outcome(NamedTuple):
    """A year's biomass and catch, with a value for each path."""

    mmb: Array
    retained: Array
    """By the directed fleets."""
    directed_dead: Array
    other_dead: Array


class _OnPaths:
    """An expression for every path. What depends on the parameters alone is worked out once."""

    def __init__(self, inputs: list[Value], output: Value, paths: "Paths") -> None:
        output, symbols, constants = ca.extract_parametric(ca.densify(output), paths.symbols)
        constant = ca.vertcat(ca.SX(0, 1), *symbols)
        one = ca.Function("path", [constant, *inputs], [output], {"cse": True})
        of_draw = one.map("draw", "serial", paths.per_draw, [0], [])
        self._buffer, self._run = of_draw.map(len(paths.draws)).buffer()
        self._constants = paths.by_draw(ca.vertcat(ca.SX(0, 1), *constants))
        self._shape = (paths.count, output.numel())

    def __call__(self, *inputs: Array) -> Array:
        arrays = [np.ascontiguousarray(one, dtype=float) for one in (self._constants, *inputs)]
        for position, values in enumerate(arrays):
            self._buffer.set_arg(position, values.ravel().data)
        output = np.empty(self._shape)
        self._buffer.set_res(0, output.ravel().data)
        self._run()
        return output


class Paths:
    """Paths that share a draw of the parameters lie side by side."""

    def __init__(self, history: History, draws: Array, per_draw: int) -> None:
        self.symbols, self.draws, self.per_draw = history.tape.symbols, draws, per_draw
        self.count = len(draws) * per_draw

    def by_draw(self, value: Value) -> Array:
        compiled = Compiled([self.symbols], value)
        return np.array([compiled(x) for x in self.draws])

    def spread(self, by_draw: Array) -> Array:
        return np.repeat(by_draw, self.per_draw, axis=0)

    def evaluate(self, value: Value) -> Array:
        return self.spread(self.by_draw(value))


class Dynamics:
    """The numbers on every path, under the conditions that the advice takes for the future."""

    def __init__(self, history: History, settings: AdviceSettings, paths: Paths) -> None:
        calendar, groups = history.settings.calendar, history.rates.groups
        self.outlook = outlook = StockOutlook(history, settings)
        self.census = CensusTaker(history, paths.evaluate)
        numbers = {group: ca.SX.sym(group.name, len(history.rates.sizes)) for group in groups}
        f, recruitment = ca.SX.sym("f"), ca.SX.sym("recruitment")
        conditions = outlook.conditions(f)
        recruits = {sex: recruitment * mean for sex, mean in conditions.recruits.items()}
        year = step_year(numbers, replace(conditions, recruits=recruits), calendar)
        catches = outlook.catches(year)
        directed = [catches.pop(fleet) for fleet in settings.directed_fleets]
        outcome = ca.vertcat(
            outlook.mmb(year),
            maths.add(catch.retained for catch in directed),
            maths.add(catch.dead for catch in directed),
            maths.add(catch.dead for catch in catches.values()),
        )
        inputs = [ca.vertcat(*numbers.values()), f, recruitment]
        tallies = [year.survivors, year.seasons[calendar.mmb_before].numbers]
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

    def trial(self, f: Array, recruitment: Array) -> Outcome:
        """The coming year, leaving the stock as it is. Recruitment is relative to its mean."""
        return Outcome(*self._trial(self._numbers, f, recruitment).T)

    def step(self, f: Array, recruitment: Array) -> tuple[Outcome, Census, Census]:
        """Take the year. Also gives the crab as the next one opens, and at mating in this one."""
        ends = np.cumsum([len(Outcome._fields), self._numbers.shape[1]])
        outcome, numbers, tallies = np.split(
            self._step(self._numbers, f, recruitment), ends, axis=1
        )
        self._numbers = numbers.copy()
        opening, mating = map(self.census.unpack, np.split(tallies, 2, axis=1))
        return Outcome(*outcome.T.copy()), opening, mating
