"""New observations for a stock's own sampling design, drawn about the model's predictions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace

import casadi as ca
import numpy as np

from lithodes.engine import predictions
from lithodes.engine.history import History
from lithodes.engine.model import Model
from lithodes.engine.tape import column
from lithodes.kinds import Sampling
from lithodes.kinds.validation import Row
from lithodes.maths import Array, Value
from lithodes.stocks.length_based.lookups import composition_samples, is_known
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import (
    CatchRow,
    CompositionRow,
    IncrementRow,
    IndexRow,
    TagRow,
)

_LEAST_CHANCE = 1e-12


class Sampler:
    """Errors are lognormal for catches and indices, and multinomial for tags.

    Sizes and molt increments vary as their likelihood says, or else multinomially. Weights play
    no part.
    """

    def __init__(
        self,
        history: History,
        catches: Mapping[str, predictions.CatchSeries],
        random: np.random.Generator,
    ) -> None:
        self._stock, self._history = history.stock, history
        self._catches, self._random = catches, random

    def _evaluated(self, key: object, expressions: Iterable[Value]) -> Array:
        """Their true values. Given lazily, they need be recorded only the first time."""
        raise NotImplementedError

    def _lognormal(self, median: float, log_variance: float) -> float:
        return float(median * np.exp(self._random.normal(0, np.sqrt(log_variance))))

    def _counts(self, total: float, weights: Array) -> Array:
        shares = np.maximum(weights, 0)
        return self._random.multinomial(max(round(total), 1), shares / shares.sum()).astype(float)

    def catches(self) -> list[CatchRow]:
        """A catch that is taken as known has no error, and stays as it is."""
        drawn: dict[int, dict[str, float]] = {}
        for name, (rows, predicted) in self._catches.items():
            medians = self._evaluated(("catch", name), [predicted])
            for row, median in zip(rows, medians, strict=True):
                if row.cv is not None and not is_known(self._stock, row):
                    drawn[id(row)] = {"observed": self._lognormal(median, np.log1p(row.cv**2))}
            drawn |= {id(row): {"effort": effort} for row, effort in self._efforts(name)}
        return [row.model_copy(update=drawn.get(id(row))) for row in self._stock.rows(CatchRow)]

    def _efforts(self, series: str) -> Iterator[tuple[CatchRow, float]]:
        """Where the catch is blank, the effort is the observation, and has the row's error."""
        if gaps := predictions.catches_from_effort(self._history, series):
            rows, implied, modelled = gaps
            ratios = self._evaluated(("effort", series), [modelled / implied])
            for row, ratio in zip(rows, ratios, strict=True):
                assert row.effort is not None
                assert row.cv is not None
                yield row, self._lognormal(row.effort * ratio, np.log1p(row.cv**2))

    def increments(self) -> list[IncrementRow]:
        """None are drawn if they are switched off, since the growth may then predict none."""
        rows = self._stock.rows(IncrementRow)
        if not rows or not self._stock.settings.increments.weight:
            return []
        mean, scale = predictions.increments(self._history, rows)
        means = self._evaluated("increments", [mean])
        if scale is None:
            drawn = means * np.exp(self._random.normal(0, [row.cv or 0.0 for row in rows]))
        else:
            scales = self._evaluated("scales", [scale])
            drawn = np.maximum(self._random.gamma(means / scales, scales), np.finfo(float).tiny)
        return [
            row.model_copy(update={"increment": one})
            for row, one in zip(rows, drawn.tolist(), strict=True)
        ]

    def indices(self) -> list[IndexRow]:
        rows, series = self._stock.rows(IndexRow), self._stock.settings.indices
        medians = self._evaluated("index", (predictions.index(self._history, row) for row in rows))
        extra_cvs = self._evaluated(
            "cv", (self._history.tape.value(series[row.series].extra_cv, row.year) for row in rows)
        )
        return [
            row.model_copy(
                update={
                    "observed": self._lognormal(
                        median,
                        np.log1p(row.cv**2) / series[row.series].precision + np.log1p(extra**2),
                    )
                }
            )
            for row, median, extra in zip(rows, medians, extra_cvs, strict=True)
        ]

    def compositions(self, crab_per_unit: float = 1.0) -> list[CompositionRow]:
        """Each sample measures this many crab for each unit of its effective sample size."""
        drawn = []
        for name, samples in composition_samples(self._stock).items():
            factor = crab_per_unit * self._stock.settings.compositions[name].sample_size_factor
            rows = (row for sample in samples for row in sample)
            crab = self._evaluated(("sizes", name), map(self._crab_at_size, rows))
            sizes = [factor * sum(row.sample_size for row in sample) for sample in samples]
            samplings = self._evaluated(("sampling", name, factor), self._samplings(name, sizes))
            for sample, expected, (count, concentration) in zip(
                samples, crab.reshape(len(samples), -1), samplings.reshape(-1, 2), strict=True
            ):
                if concentration:
                    shares = np.maximum(expected, 0)
                    expected = self._random.dirichlet(concentration * shares / shares.sum())
                counts = self._counts(count, expected) if count else expected
                for row, by_size in zip(sample, counts.reshape(len(sample), -1), strict=True):
                    drawn.append(row.model_copy(update={"by_size": tuple(by_size.tolist())}))
        return drawn

    def _crab_at_size(self, row: CompositionRow) -> Value:
        """The likelihood sees none above a sex's largest class."""
        settings = self._stock.settings
        is_seen = np.arange(len(settings.sizes)) < len(settings.sizes_of(row.sex))
        return predictions.crab_at_size(self._history, row) * column(is_seen)

    def _samplings(self, name: str, sizes: Sequence[float]) -> Iterator[Value]:
        """Each sample's count and concentration, with zero for one that it does not have."""
        likelihood = self._history.tape.resolved(self._stock.settings.compositions[name].likelihood)
        for size in sizes:
            stated = likelihood.sampling(column([size])) or Sampling(size)
            yield from (0.0 if one is None else one for one in stated)

    def tags(self, empty_too: bool = False) -> list[TagRow]:
        """As many crab come back from each release size, after each time at liberty, as before."""
        sizes, returns = self._stock.settings.sizes, predictions.TagReturns(self._history)
        releases: dict[tuple[object, ...], list[TagRow]] = defaultdict(list)
        for row in self._stock.rows(TagRow):
            release = (row.sex, row.release_size, row.years_at_liberty, row.growth_year)
            releases[row.fleet, row.year, *release].append(row)
        chances = self._evaluated(
            "tags", (returns.recapture_sizes(rows[0]) for rows in releases.values())
        )
        return [
            rows[0].model_copy(update={"recapture_size": size, "count": float(count)})
            for rows, by_size in zip(
                releases.values(), chances.reshape(-1, len(sizes)), strict=True
            )
            for size, chance, count in zip(
                sizes.breaks,
                by_size,
                self._counts(sum(row.count for row in rows), by_size),
                strict=False,
            )
            if count or (empty_too and chance > _LEAST_CHANCE)
        ]


class Simulator(Sampler):
    """Draws the fitted years' data again, with one set of parameters as the truth."""

    def __init__(self, model: Model, x: Array, random: np.random.Generator) -> None:
        super().__init__(model.history, model.catches, random)
        self._model, self._x = model, x
        self._expected: dict[object, Array] = {}

    def drawing_from(self, random: np.random.Generator) -> "Simulator":
        """Another simulator, which need not work out the predictions again."""
        other = copy(self)
        other._random = random
        return other

    def stock(self, empty_tags: bool = False) -> LengthBasedStock:
        """With `empty_tags`, sizes at which no tag came back keep a row, so draws share a shape."""
        drawn: dict[str, Sequence[Row]] = {
            CatchRow.table: self.catches(),
            IndexRow.table: self.indices(),
            CompositionRow.table: self.compositions(),
            TagRow.table: self.tags(empty_tags),
            IncrementRow.table: self.increments(),
        }
        tables = {name: tuple(rows) for name, rows in drawn.items() if rows}
        settings = self._stock.settings
        simulated = tuple(dict.fromkeys([*settings.simulated, *tables]))
        return replace(
            self._stock,
            settings=settings.model_copy(update={"simulated": simulated}),
            tables={**self._stock.tables, **tables},
        )

    def _evaluated(self, key: object, expressions: Iterable[Value]) -> Array:
        if key not in self._expected:
            values = ca.vertcat(ca.SX(0, 1), *expressions)
            self._expected[key] = self._model.compiled(values)(self._x)
        return self._expected[key]
