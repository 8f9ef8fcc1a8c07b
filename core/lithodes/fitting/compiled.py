"""Recorded expressions as quick functions of the parameters."""

from collections.abc import Sequence

import casadi as ca
import numpy as np

from lithodes.maths import Array, Value


class Compiled:
    """Calls a graph through fixed buffers, which skips CasADi's slow conversion of arguments."""

    def __init__(self, inputs: Sequence[Value], output: Value) -> None:
        self._function = ca.Function("compiled", list(inputs), [ca.densify(ca.SX(output))])
        self._buffer, self._run = self._function.buffer()
        self._inputs = [np.zeros(symbols.numel()) for symbols in inputs]
        self._output = np.zeros(self._function.nnz_out(0))
        for position, values in enumerate(self._inputs):
            self._buffer.set_arg(position, values.data)
        self._buffer.set_res(0, self._output.data)

    def __call__(self, *inputs: Array) -> Array:
        for buffer, values in zip(self._inputs, inputs, strict=True):
            buffer[:] = values
        self._run()
        return self._output.copy()


class Objective:
    """The sum of some terms, with its exact gradient."""

    def __init__(self, terms: Value, parameters: Value, data_symbols: Value, data: Array) -> None:
        self.data = data
        """Replace it to fit other observations or weights with the same graph."""
        self._count = parameters.numel()
        gradient = ca.gradient(ca.sum(ca.SX(terms)), parameters)
        self._evaluate = Compiled([parameters, data_symbols], ca.vertcat(gradient, terms))

    def terms(self, x: Array) -> Array:
        return self._evaluate(x, self.data)[self._count :]

    def __call__(self, x: Array) -> tuple[float, Array]:
        output = self._evaluate(x, self.data)
        return sum(output[self._count :].tolist()), output[: self._count]
