"""A series of size compositions as arrays, and the weights that its fit suggests."""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca
import numpy as np

from lithodes.engine import predictions
from lithodes.engine.compositions import joined
from lithodes.engine.model import Model
from lithodes.engine.tape import column
from lithodes.kinds.likelihoods import Sampling
from lithodes.maths import Array, Value
from lithodes.stocks.length_based.lookups import composition_samples
from lithodes.stocks.length_based.tables import CompositionRow


def effective_size(sampling: Sampling) -> Value:
    """The multinomial sample whose proportions have the same covariance."""
    count, concentration = sampling
    if concentration is None:
        return count
    if count is None:
        return concentration + 1
    return count * (1 + concentration) / np.maximum(count + concentration, np.finfo(float).tiny)


def _shares(crab: Array) -> Array:
    crab = np.maximum(crab, 0)
    totals = crab.sum(axis=1, keepdims=True)
    shares: Array = crab / np.where(totals > 0, totals, 1)
    return shares


def mean_and_variance(shares: Array, sizes: Array) -> tuple[Array, Array]:
    mean = shares @ sizes
    return mean, np.sum(shares * (sizes - mean[..., None]) ** 2, axis=-1)


@dataclass(frozen=True)
class Proportions:
    """Samples by cells. The cells are the size classes of each joined row in turn."""

    observed: Array
    predicted: Array
    sizes: Array
    """The middle of each cell's class."""

    def francis_weight(self, sample_sizes: Array, unbiased: bool = False) -> float | None:
        """The multiplier that gives the residuals of mean size a variance of one.

        This is equation TA1.8 of Francis (2011). Joined rows make one mean, whatever their sex.
        """
        mean, variance = mean_and_variance(self.predicted, self.sizes)
        used = (sample_sizes > 0) & (variance > 0)
        count = int(used.sum())
        if count < 2:
            return None
        misfit = (self.observed @ self.sizes - mean)[used]
        spread = float(np.var(misfit * np.sqrt(sample_sizes[used] / variance[used])))
        # GMACS multiplies by (n - 1) / n, where the sample variance divides by it.
        spread *= count / (count - 1) if unbiased else (count - 1) / count
        return 1 / spread if spread > 0 else None

    def implied_sizes(self) -> Array:
        """McAllister and Ianelli's effective sample sizes. A perfect fit has no finite one."""
        expected = np.sum(self.predicted * (1 - self.predicted), axis=1)
        found = np.sum((self.observed - self.predicted) ** 2, axis=1)
        sizes: Array = np.divide(expected, found, out=np.full(len(found), np.inf), where=found > 0)
        return sizes

    def harmonic_mean_weight(self, sample_sizes: Array) -> float | None:
        """The harmonic mean of implied over given size, which is right when the sizes vary too."""
        implied = self.implied_sizes()
        used = (sample_sizes > 0) & (implied > 0)
        total = float(np.sum(sample_sizes[used] / implied[used]))
        return int(used.sum()) / total if total > 0 else None


class SampledSeries:
    """Recorded once, for any parameters and any factor on the sample sizes."""

    def __init__(
        self, model: Model, name: str, samples: Sequence[Sequence[CompositionRow]]
    ) -> None:
        self.name, self.samples, self._model = name, samples, model
        self.settings = model.stock.settings.compositions[name]
        self.input_sizes = np.array([sum(row.sample_size for row in one) for one in samples])
        self._rows = [row for sample in samples for row in sample]
        self._midpoints = model.stock.settings.sizes.midpoints
        counts, crab = zip(*(joined(model.history, [row]) for row in self._rows), strict=True)
        self._classes = [len(one) for one in counts]
        self._observed = self._by_sample(np.concatenate(counts))
        self._predicted = model.compiled(ca.vertcat(*crab))
        self._sizes = np.tile(self._midpoints, len(samples[0]))
        self._likelihood = model.tape.resolved(self.settings.likelihood)
        stated = self._likelihood.sampling(column([1.0]))
        self.is_assumed = stated is None
        self.estimates_weight = any(
            ca.depends_on(ca.SX(one), model.tape.symbols) for one in stated or () if one is not None
        )

    def _by_sample(self, crab: Array) -> Array:
        """From the rows end to end. A sex with fewer size classes gets zeros for the rest."""
        cells = np.zeros((len(self._rows), len(self._midpoints)))
        cells[np.arange(len(self._midpoints)) < np.array(self._classes)[:, None]] = crab
        return _shares(cells.reshape(len(self.samples), -1))

    def proportions(self, x: Array) -> Proportions:
        """As the likelihood sees them."""
        return Proportions(self._observed, self._by_sample(self._predicted(x)), self._sizes)

    def uncompressed(self, x: Array) -> Proportions:
        rows, history = list(zip(self._rows, self._classes, strict=True)), self._model.history
        crab = ca.vertcat(*(predictions.crab_at_size(history, row)[:own] for row, own in rows))
        observed = self._by_sample(np.concatenate([row.by_size[:own] for row, own in rows]))
        return Proportions(observed, self._by_sample(self._model.compiled(crab)(x)), self._sizes)

    def sampling(self, x: Array, factor: float | None = None) -> Sampling:
        """With a value for each sample. The default factor is the stock's."""
        sizes = column(self.input_sizes * (factor or self.settings.sample_size_factor))
        each = [self._likelihood.sampling(size) or Sampling(size) for size in ca.vertsplit(sizes)]
        return Sampling(
            *(
                None if values[0] is None else self._model.compiled(ca.vertcat(*values))(x)
                for values in zip(*each, strict=True)
            )
        )

    def effective_sizes(self, x: Array, factor: float | None = None) -> Array:
        sizes: Array = effective_size(self.sampling(x, factor))
        return sizes


def sampled_series(model: Model) -> list[SampledSeries]:
    return [SampledSeries(model, *one) for one in composition_samples(model.stock).items()]
