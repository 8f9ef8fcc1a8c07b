"""Recorded expressions as quick functions of the parameters."""

from collections.abc import Mapping, Sequence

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
            self._buffer.set_arg(position, memoryview(values))
        self._buffer.set_res(0, memoryview(self._output))

    def __call__(self, *inputs: Array) -> Array:
        for buffer, values in zip(self._inputs, inputs, strict=True):
            buffer[:] = values
        self._run()
        return self._output.copy()


class Objective:
    """The sum of some terms, with its exact gradient, for any data of the recorded shapes."""

    def __init__(
        self, terms: Value, parameters: Value, data_symbols: Value, data: Mapping[str, Array]
    ) -> None:
        # What depends on the data alone, such as a multinomial's constant, is worked out once.
        terms, symbols, from_data = ca.extract_parametric(
            ca.SX(terms), data_symbols, {"extract_trivial": True}
        )
        prepared = ca.vertcat(ca.SX(0, 1), *symbols)
        self._prepare = Compiled([data_symbols], ca.vertcat(ca.SX(0, 1), *from_data))
        self._count = parameters.numel()
        self._evaluate = Compiled(
            [parameters, prepared], ca.vertcat(ca.gradient(ca.sum(terms), parameters), terms)
        )
        self.use(data)

    def use(self, data: Mapping[str, Array]) -> None:
        """Switch to other observations or weights, named and ordered as on the tape."""
        flat = [np.zeros(0), *(values.ravel(order="F") for values in data.values())]
        self._prepared = self._prepare(np.concatenate(flat))

    def terms(self, x: Array) -> Array:
        return self._evaluate(x, self._prepared)[self._count :]

    def __call__(self, x: Array) -> tuple[float, Array]:
        output = self._evaluate(x, self._prepared)
        with np.errstate(invalid="ignore"):
            return float(output[self._count :].sum()), output[: self._count]


class Derived:
    """Results of the model, and their exact derivatives with respect to every input."""

    def __init__(self, inputs: Value, results: Value) -> None:
        self.values = Compiled([inputs], results)
        # One reverse sweep, run for each result, is a far smaller graph than the whole Jacobian.
        self._count = results.numel()
        weights = ca.SX.sym("weights", self._count)
        self._weighted_gradient = Compiled(
            [inputs, weights], ca.gradient(ca.dot(weights, results), inputs)
        )

    def jacobian(self, inputs: Array) -> Array:
        return np.array([self._weighted_gradient(inputs, row) for row in np.eye(self._count)])
