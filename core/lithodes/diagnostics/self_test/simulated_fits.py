"""Draws a set of data about the truth, and fits it."""

from dataclasses import dataclass

import numpy as np

from lithodes.diagnostics.refits import Refit, Refitter
from lithodes.engine.model import Model
from lithodes.engine.reuse import data_for, observations
from lithodes.engine.simulation import Simulator
from lithodes.errors import NoAdviceError
from lithodes.fitting.batches import random_for
from lithodes.fitting.differences import jacobian
from lithodes.fitting.fit import Fit, examine
from lithodes.maths import Array
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import TagRow

ADVICE = ("b_msy", "status", "f_msy", "ofl")


@dataclass(frozen=True)
class Estimates:
    """Each array has a row of values and a row of standard errors. What is missing is NaN."""

    refit: Refit
    mmb: Array
    advice: Array
    parameters: Array


def _recaptures(stock: LengthBasedStock) -> list[float]:
    return [row.recapture_size for row in stock.rows(TagRow)]


class SimulatedFitter:
    def __init__(self, stock: LengthBasedStock, truth: Array, seed: int) -> None:
        self._truth, self._seed = truth, seed
        model = Model(stock)
        self._simulator = Simulator(model, truth, random_for(seed, 0))
        self._shared: Refitter | None = None
        # Tails are pooled according to what was observed, which makes them part of the graph.
        if all(one.tail_compression is None for one in stock.settings.compositions.values()):
            drawn = Model(self._simulator.stock(empty_tags=True))
            if self._takes_other_data(model, drawn):
                self._shared = Refitter(drawn)

    @property
    def reuses_graph(self) -> bool:
        return self._shared is not None

    def _takes_other_data(self, model: Model, drawn: Model) -> bool:
        """Whether a graph that is given a draw agrees with one that was recorded for it."""
        own, data = model.objective.data, observations(drawn.stock)
        # The real tags have fewer rows. Their likelihood is a plain sum over the counts.
        del data["tags.count"]
        model.objective.data = data_for(model, data)
        pairs = list(zip(model.terms(self._truth), drawn.terms(self._truth), strict=True))
        model.objective.data = own
        return all(a.name == "tags" or np.isclose(a.value, b.value, 1e-12, 1e-12) for a, b in pairs)

    def stock(self, run: int) -> LengthBasedStock:
        return self._simulator.drawing_from(random_for(self._seed, run)).stock(empty_tags=True)

    def __call__(self, run: int) -> Estimates:
        stock, refitter = self.stock(run), self._shared
        if refitter and _recaptures(stock) == _recaptures(refitter.model.stock):
            refitter.model.objective.data = data_for(refitter.model, observations(stock))
        else:
            refitter = Refitter(Model(stock))
        point, space = refitter.fit(self._truth), refitter.model.space
        fit = examine(refitter.model.objective, point, space)
        mmb_errors = fit.standard_errors(jacobian(refitter.mmb, point.x, space.lower, space.upper))
        return Estimates(
            refitter.summary(point),
            mmb=np.array([refitter.mmb(point.x), mmb_errors], dtype=float),
            advice=_advice(refitter, fit),
            parameters=np.array([space.natural(point.x), fit.parameter_errors()], dtype=float),
        )


def _advice(refitter: Refitter, fit: Fit) -> Array:
    try:
        advice = refitter.advice.advise(fit).advice if refitter.advice else None
    except (NoAdviceError, np.linalg.LinAlgError):
        advice = None
    rows = [[getattr(advice, name + part, None) for name in ADVICE] for part in ("", "_se")]
    return np.array(rows, dtype=float)
