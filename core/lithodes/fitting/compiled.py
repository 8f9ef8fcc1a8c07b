"""Recorded expressions as quick functions of the parameters."""

import threading
from collections.abc import Sequence

import casadi as ca
import numpy as np

from lithodes.maths import Array, Value


class _Buffers(threading.local):
    """Fixed arrays skip CasADi's slow conversion of arguments. Each thread has its own."""

    def __init__(self, function: ca.Function) -> None:
        self._buffer, self.run = function.buffer()
        self.inputs = [np.zeros(function.nnz_in(at)) for at in range(function.n_in())]
        self.output = np.zeros(function.nnz_out(0))
        for position, values in enumerate(self.inputs):
            self._buffer.set_arg(position, values.data)
        self._buffer.set_res(0, self.output.data)


class Compiled:
    """A graph as a function of plain arrays."""

    def __init__(self, inputs: Sequence[Value], output: Value) -> None:
        self._buffers = _Buffers(ca.Function("compiled", list(inputs), [ca.densify(ca.SX(output))]))

    def __call__(self, *inputs: Array) -> Array:
        buffers = self._buffers
        for buffer, values in zip(buffers.inputs, inputs, strict=True):
            buffer[:] = values
        buffers.run()
        return buffers.output.copy()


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
