"""New observations for a stock's own sampling design, drawn about the model's predictions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import casadi as ca
import numpy as np

from lithodes.engine import predictions
from lithodes.engine.model import Model
from lithodes.fitting.compiled import Compiled
from lithodes.maths import Array, Value
from lithodes.spec.length_based import LengthBasedStock
from lithodes.spec.lookups import composition_samples, is_known
from lithodes.spec.tables import CatchRow, CompositionRow, IndexRow, TagRow
from lithodes.validation import Row


class Simulator:
    """Errors are lognormal for catches and indices, and multinomial for sizes and tags."""

    def __init__(self, model: Model, x: Array, random: np.random.Generator) -> None:
        self._model, self._x, self._random = model, x, random
        self._stock, self._history = model.stock, model.history

    def stock(self) -> LengthBasedStock:
        drawn: dict[str, Sequence[Row]] = {
            CatchRow.table: self.catches(),
            IndexRow.table: self.indices(),
            CompositionRow.table: self.compositions(),
            TagRow.table: self.tags(),
        }
        tables = {name: tuple(rows) for name, rows in drawn.items() if rows}
        settings = self._stock.settings
        simulated = tuple(dict.fromkeys([*settings.simulated, *tables]))
        return replace(
            self._stock,
            settings=settings.model_copy(update={"simulated": simulated}),
            tables={**self._stock.tables, **tables},
        )

    def _evaluated(self, expressions: Sequence[Value]) -> Array:
        return Compiled([self._model.tape.symbols], ca.vertcat(ca.SX(0, 1), *expressions))(self._x)

    def _lognormal(self, median: float, log_variance: float) -> float:
        return float(median * np.exp(self._random.normal(0, np.sqrt(log_variance))))

    def _counts(self, total: float, weights: Array) -> Array:
        shares = np.maximum(weights, 0)
        return self._random.multinomial(max(round(total), 1), shares / shares.sum()).astype(float)

    def catches(self) -> list[CatchRow]:
        """A catch that is taken as known has no error, and stays as it is."""
        drawn = {}
        for rows, predicted in self._model.catches.values():
            for row, median in zip(rows, self._evaluated([predicted]), strict=True):
                if row.cv is not None and not is_known(self._stock, row):
                    drawn[id(row)] = self._lognormal(median, np.log1p(row.cv**2))
        return [
            row.model_copy(update={"observed": drawn.get(id(row), row.observed)})
            for row in self._stock.rows(CatchRow)
        ]

    def indices(self) -> list[IndexRow]:
        rows, series = self._stock.rows(IndexRow), self._stock.settings.indices
        medians = self._evaluated([predictions.index(self._history, row) for row in rows])
        extra_cvs = self._evaluated(
            [self._model.tape.value(series[row.series].extra_cv, row.year) for row in rows]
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
            crab = self._evaluated(
                [
                    predictions.crab_at_size(self._history, row)
                    for sample in samples
                    for row in sample
                ]
            )
            for sample, expected in zip(samples, crab.reshape(len(samples), -1), strict=True):
                counts = self._counts(factor * sum(row.sample_size for row in sample), expected)
                for row, by_size in zip(sample, counts.reshape(len(sample), -1), strict=True):
                    drawn.append(row.model_copy(update={"by_size": tuple(by_size.tolist())}))
        return drawn

    def tags(self) -> list[TagRow]:
        """As many crab come back from each release size, after each time at liberty, as before."""
        sizes, returns = self._stock.settings.sizes, predictions.TagReturns(self._history)
        releases: dict[tuple[object, ...], list[TagRow]] = defaultdict(list)
        for row in self._stock.rows(TagRow):
            releases[row.fleet, row.year, row.sex, row.release_size, row.years_at_liberty].append(
                row
            )
        chances = self._evaluated([returns.recapture_sizes(rows[0]) for rows in releases.values()])
        return [
            rows[0].model_copy(update={"recapture_size": size, "count": float(count)})
            for rows, by_size in zip(
                releases.values(), chances.reshape(-1, len(sizes)), strict=True
            )
            for size, count in zip(
                sizes.breaks, self._counts(sum(row.count for row in rows), by_size), strict=False
            )
            if count
        ]
