"""Tunes the factors on sample sizes by refitting one recorded model with other data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lithodes.assessment.fits.samples import SampledSeries
from lithodes.assessment.length_based import FittedStock
from lithodes.diagnostics.refits import Refitter
from lithodes.diagnostics.reweighting.results import ReweightSettings, Round, RoundWeight
from lithodes.fitting.optimizer import Point
from lithodes.fitting.progress import Progress
from lithodes.maths import Array

# A model that can match a series' mean sizes exactly would raise its weight without end.
WEIGHT_LIMITS = (1e-4, 1e3)
# A Dirichlet sample is worth one crab however small its factor, which may be more than is asked.
_LEAST_FACTOR = 1e-8


def rounded(value: float) -> float:
    """To the digits that are printed, so that the printed settings repeat the fit."""
    return float(f"{value:.6g}")


def weight_of(series: SampledSeries, x: Array, factor: float | None = None) -> float:
    return float(series.effective_sizes(x, factor).sum() / series.input_sizes.sum())


def suggested_weight(
    series: SampledSeries, x: Array, factor: float, settings: ReweightSettings
) -> float | None:
    shares, sizes = series.proportions(x), series.effective_sizes(x, factor)
    if settings.method == "harmonic_mean":
        change = shares.harmonic_mean_weight(sizes)
    else:
        change = shares.francis_weight(sizes, unbiased=settings.method == "francis_unbiased")
    if change is None or not math.isfinite(change):
        return None
    weight = float(np.clip(change * sizes.sum() / series.input_sizes.sum(), *WEIGHT_LIMITS))
    return min(weight, settings.max_weight or math.inf)


@dataclass
class Tuning:
    """Where the rounds have got to."""

    point: Point
    factors: dict[str, float]
    rounds: list[Round] = field(default_factory=list)
    settled: bool = False


class _Steps:
    """The change in each log factor, shortened once a weight swings without dying down."""

    def __init__(self) -> None:
        self._last: dict[str, float] = {}
        self._share: dict[str, float] = {}

    def toward(self, name: str, gap: float) -> float:
        last, share = self._last.get(name, 0.0), self._share.get(name, 1.0)
        if gap * last < 0 and abs(gap) > 0.7 * abs(last):
            share /= 2
        self._last[name], self._share[name] = gap, share
        return share * gap


def tune(
    fitted: FittedStock,
    series: Sequence[SampledSeries],
    settings: ReweightSettings,
    progress: Progress,
) -> Tuning:
    model, refitter = fitted.model, Refitter(fitted.model)
    factors = {one.name: one.settings.sample_size_factor for one in series}
    tuning, steps, own_data = Tuning(fitted.fit.point, factors), _Steps(), model.objective.data
    try:
        for number in range(settings.max_rounds + 1):
            fit, x = refitter.summary(tuning.point), tuning.point.x
            weights = tuple(
                RoundWeight(
                    one.name,
                    weight_of(one, x, factors[one.name]),
                    suggested_weight(one, x, factors[one.name], settings),
                )
                for one in series
            )
            figures = (fit.converged, fit.objective, fit.mmb, fit.ofl)
            tuning.rounds.append(Round(number, weights, *figures))
            gaps = {o.series: math.log(o.suggested / o.weight) for o in weights if o.suggested}
            tuning.settled = all(
                abs(math.expm1(gap)) <= settings.tolerance for gap in gaps.values()
            )
            if tuning.settled or number == settings.max_rounds:
                break
            progress("Reweighting", number, settings.max_rounds)
            for name, gap in gaps.items():
                factor = factors[name] * math.exp(steps.toward(name, gap))
                factors[name] = rounded(max(factor, _LEAST_FACTOR))
            model.objective.data = model.tape.data_values(_sample_sizes(series, factors))
            tuning.point = refitter.fit(x)
    finally:
        # Other diagnostics go on to use the same model.
        model.objective.data = own_data
    progress("Reweighting", len(tuning.rounds), len(tuning.rounds))
    return tuning


def _sample_sizes(
    series: Sequence[SampledSeries], factors: Mapping[str, float]
) -> dict[str, Array]:
    return {
        f"compositions.{one.name}.sample_size": one.input_sizes[None, :] * factors[one.name]
        for one in series
    }
