"""Recorded expressions, worked out on many paths at once."""

import math

import casadi as ca
import numpy as np

from lithodes.engine.history import History
from lithodes.fitting.compiled import Compiled
from lithodes.kinds.future import Which
from lithodes.maths import Array, Value

_PATHS_AT_ONCE = 100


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


class OnPaths:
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
