"""A stock recorded as a graph and made ready to evaluate."""

from collections.abc import Callable

import casadi as ca
import numpy as np

from lithodes.engine import predictions
from lithodes.engine.history import History
from lithodes.engine.objective import objective_terms
from lithodes.engine.size import require_recordable
from lithodes.engine.tape import Tape
from lithodes.fitting.compiled import Compiled, Objective
from lithodes.fitting.space import Space
from lithodes.maths import Array, Value
from lithodes.results import LikelihoodTerm
from lithodes.stocks.length_based.settings import LengthBasedStock


class Recording:
    """The graph of a stock's objective, without the gradient that takes most of a model's time."""

    def __init__(self, stock: LengthBasedStock) -> None:
        self.stock = stock
        self.tape = Tape(stock)
        require_recordable(stock, self.tape)
        # A formula on fixed numbers that overflows shows later, as a term that is not finite.
        with np.errstate(all="ignore"), self.tape.working_out("settings"):
            self.history = History(stock, self.tape)
            self.catches = predictions.catches(self.history)
            self._terms = list(objective_terms(self.history, self.catches))
        self.space = Space(self.tape.declared)
        self._values = ca.vertcat(*(term.value for term in self._terms))
        self._inputs = self.tape.symbols, self.tape.data_symbols

    def objective_at(self, x: Array) -> float:
        """For a single use, since it compiles the graph each time."""
        terms = Compiled(self._inputs, self._values)
        return float(terms(x, self.tape.data_values()).sum())


class Model(Recording):
    """Record once, then evaluate for any parameters and any data of the same shape."""

    def __init__(self, stock: LengthBasedStock) -> None:
        super().__init__(stock)
        self.objective = Objective(self._values, *self._inputs, self.tape.data_values())

    def compiled(self, values: Value) -> Callable[[Array], Array]:
        """A column of results as a function of the parameters, under the objective's data."""
        results = Compiled(self._inputs, values)
        return lambda x: results(x, self.objective.data)

    def terms(self, x: Array) -> tuple[LikelihoodTerm, ...]:
        values = self.objective.terms(x)
        return tuple(
            LikelihoodTerm(term.component, term.name, float(value))
            for term, value in zip(self._terms, values, strict=True)
        )
