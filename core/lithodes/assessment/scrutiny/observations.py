"""Every fitted observation beside its prediction, and which of them pulls on a parameter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import casadi as ca
import numpy as np

from lithodes.engine.model import Model
from lithodes.maths import Array
from lithodes.stocks.length_based.lookups import by_series, composition_samples, is_known
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow, Observation
from lithodes.stocks.slips.series import kind_of

_TRACE = 1e-12
_STEP = 1e-6


@dataclass(frozen=True)
class Value:
    """A catch or an index. A catch that is taken as known has no spread."""

    row: CatchRow | IndexRow
    observed: float
    predicted: float
    log_sd: float | None
    at: int
    """Its place in its series."""

    @property
    def kind(self) -> object:
        return kind_of(self.row)

    @property
    def log_miss(self) -> float:
        return float(np.log((self.observed + _TRACE) / (max(self.predicted, 0.0) + _TRACE)))

    @property
    def score(self) -> float:
        return self.log_miss / self.log_sd if self.log_sd else 0.0

    @property
    def cost(self) -> float:
        return self.score**2 / 2


@dataclass(frozen=True)
class Sample:
    """A size composition, as proportions with its joined rows end to end."""

    row: CompositionRow
    observed: Array
    predicted: Array
    size: float
    classes: Array
    """The lower edge of each proportion's class."""
    at: int

    @property
    def cost(self) -> float:
        ratios = (self.observed + _TRACE) / (self.predicted + _TRACE)
        return self.size * float(self.observed @ np.log(ratios))

    @property
    def worst_class(self) -> float:
        misses = np.abs(np.sqrt(self.observed) - np.sqrt(self.predicted))
        return float(self.classes[misses.argmax()])


class Observations:
    """Errors are taken as lognormal and multinomial, which is near enough to tell the absurd."""

    def __init__(self, model: Model) -> None:
        self._model, predictions = model, model.tape.predictions
        self._lengths = {name: one.numel() for name, one in predictions.items()}
        self._at = model.compiled(ca.veccat(ca.SX(0, 1), *predictions.values()))

    def at(self, x: Array) -> tuple[list[Value], list[Sample]]:
        every = iter(self._at(x).tolist())
        found = {name: np.array(list(islice(every, n))) for name, n in self._lengths.items()}
        return list(self._values(found)), list(self._samples(found))

    def _values(self, found: dict[str, Array]) -> Iterator[Value]:
        stock = self._model.stock
        series: dict[str, Sequence[CatchRow | IndexRow]] = {
            **{f"catch.{name}": one.rows for name, one in self._model.catches.items()},
            **{f"indices.{name}": one for name, one in by_series(stock.rows(IndexRow)).items()},
        }
        for name, rows in series.items():
            weight = getattr(stock.settings, rows[0].table)[rows[0].series].weight
            if is_known(stock, rows[0]) and isinstance(rows[0], CatchRow):
                spreads = [None] * len(rows)
            elif weight:
                spreads = np.sqrt(found[f"{name}.log_variance"] / weight).tolist()
            else:
                continue
            each = zip(rows, found[name].tolist(), spreads, strict=True)
            for at, (row, predicted, spread) in enumerate(each):
                yield Value(row, row.observed or 0.0, predicted, spread, at)

    def _samples(self, found: dict[str, Array]) -> Iterator[Sample]:
        settings, data = self._model.stock.settings, self._model.tape.data
        for series, samples in composition_samples(self._model.stock).items():
            name, weight = f"compositions.{series}", settings.compositions[series].weight
            if not weight:
                continue
            classes = np.concatenate([settings.sizes_of(row.sex).lower for row in samples[0]])
            crab = np.maximum(found[name].reshape(len(samples), -1), 0.0)
            shares = crab / np.maximum(crab.sum(axis=1, keepdims=True), np.finfo(float).tiny)
            sizes = (weight * data[f"{name}.sample_size"][0]).tolist()
            for at, observed in enumerate(data[f"{name}.observed"].T):
                yield Sample(samples[at][0], observed, shares[at], sizes[at], classes, at)

    def pulling(self, x: Array, position: int, direction: float) -> Observation | None:
        """The observation that would gain most if a parameter went further this way."""
        back = x.copy()
        back[position] -= np.sign(direction) * _STEP * max(abs(x[position]), 1e-3)
        before, after = ([one for each in self.at(at) for one in each] for at in (back, x))
        gains = [(old.cost - new.cost, new.row) for old, new in zip(before, after, strict=True)]
        gain, row = max(gains, key=lambda one: one[0], default=(0.0, None))
        return row if gain > 0 else None


def worst_fitted(values: Sequence[Value], samples: Sequence[Sample]) -> Observation | None:
    """For a sample, beyond the cost that chance alone gives its classes."""
    costs: list[tuple[float, Observation]] = [(one.cost, one.row) for one in values]
    costs += [(one.cost / len(one.observed), one.row) for one in samples]
    return max(costs, key=lambda one: one[0])[1] if costs else None
