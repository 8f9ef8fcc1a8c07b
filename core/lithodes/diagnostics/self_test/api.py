"""Simulate and refit: whether a model recovers its own estimates from data drawn about them."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import length_based
from lithodes.diagnostics.refits import about_the_batch, base_fit
from lithodes.diagnostics.result import series_case
from lithodes.diagnostics.self_test.results import (
    Recovery,
    SelfTest,
    SelfTestSettings,
    SimulatedRun,
)
from lithodes.diagnostics.self_test.simulated_fits import ADVICE, Estimates, SimulatedFitter
from lithodes.engine.simulation import Simulator
from lithodes.errors import Place
from lithodes.fitting.batches import Batch, Failure, random_for
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.settings import walk
from lithodes.kinds.validation import validate
from lithodes.maths import Array
from lithodes.results import Finding, about_cases
from lithodes.results.findings import SIMULATED_DATA
from lithodes.results.intervals import Z_95
from lithodes.stocks.length_based.fleets import Increments, Series, Tags
from lithodes.stocks.length_based.settings import LengthBasedStock

_LEVEL = 0.95
# A finding is named when it is this many of its own standard errors beyond chance.
_BEYOND_CHANCE = 3
_BIAS_WORTH_NAMING = 0.05
_LEAST_TO_JUDGE = 20


def simulate(
    stock: AnyStock,
    *,
    runs: int = 100,
    seed: int = 0,
    start: Start = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> SelfTest:
    """Fit a length-based stock, then fit `runs` sets of data simulated from that fit.

    Gives the bias and interval coverage of MMB, the reference points, the OFL and the parameters.
    """
    asked = {"runs": runs, "seed": seed, "workers": workers, "scheduler": scheduler}
    settings = validate(SelfTestSettings, asked, Place("simulate"))
    fitted = base_fit(length_based(stock, "simulate"), start, settings, progress)
    return simulate_fitted(fitted, settings, progress)


def simulate_fitted(
    fitted: FittedStock, settings: SelfTestSettings, progress: Progress = quietly
) -> SelfTest:
    base, stock, truth = fitted.result, fitted.model.stock, fitted.fit.point.x
    numbers = range(1, settings.runs + 1)
    with Batch(partial(SimulatedFitter, stock, truth, settings.seed), settings) as batch:
        results = batch.run(numbers, "Simulated fits", progress)
    runs = tuple(
        SimulatedRun(number, failure=one.problem)
        if isinstance(one, Failure)
        else SimulatedRun(number, max_gradient=one.refit.max_gradient, **one.refit.outcome)
        for number, one in zip(numbers, results, strict=True)
    )
    sound = [one for one in results if isinstance(one, Estimates) and one.refit.converged]
    mmb = tuple(
        recovery("mmb", one.year, one.value, [each.mmb[:, at] for each in sound])
        for at, one in enumerate(base.mmb)
    )
    advice = (
        recovery(name, base.advice.year, value, [each.advice[:, at] for each in sound])
        for at, name in enumerate(ADVICE)
        if base.advice and (value := getattr(base.advice, name)) is not None
    )
    quantities = (mmb[-1], *advice)
    drawn = Simulator(fitted.model, truth, random_for(settings.seed, 0)).stock()
    tables = tuple(name for name, rows in drawn.tables.items() if rows != stock.tables[name])
    label = f"Simulated data, not advice. Drawn anew: {', '.join(tables) or 'none'}."
    return SelfTest(
        base=base,
        simulated=True,
        simulated_tables=tables,
        seed=settings.seed,
        quantities=quantities,
        mmb=mmb,
        parameters=tuple(
            recovery(one.name, None, one.value, [each.parameters[:, at] for each in sound])
            for at, one in enumerate(base.parameters)
        ),
        runs=runs,
        findings=(
            Finding(SIMULATED_DATA, "note", label),
            *about_the_batch(
                base, "runs", [(one.run, one.converged, one.failure) for one in runs], "the results"
            ),
            *_about_recovery(quantities),
            *_about_weights(stock),
        ),
    )


def recovery(name: str, year: int | None, truth: float, pairs: Sequence[Array]) -> Recovery:
    """From each refit's estimate and standard error, either of which may be NaN."""
    values, errors = np.array([one for one in pairs if np.isfinite(one[0])]).reshape(-1, 2).T
    if not len(values):
        return Recovery(name, year, truth, runs=0)
    has_interval = np.isfinite(errors)
    is_covered = (np.abs(values - truth) <= Z_95 * errors)[has_interval]
    # From the misses, so that a quantity which is the truth in every refit has no bias by rounding.
    misses = values - truth
    bias, sd = float(misses.mean()), float(misses.std(ddof=1)) if len(values) > 1 else None
    lower, median, upper = np.quantile(values, [(1 - _LEVEL) / 2, 0.5, (1 + _LEVEL) / 2]).tolist()
    return Recovery(
        name=name,
        year=year,
        truth=truth,
        runs=len(values),
        mean=truth + bias,
        bias=bias,
        bias_se=None if sd is None else sd / math.sqrt(len(values)),
        relative_bias=bias / abs(truth) if truth else None,
        sd=sd,
        mean_se=float(errors[has_interval].mean()) if is_covered.size else None,
        lower=lower,
        median=median,
        upper=upper,
        intervals=is_covered.size,
        coverage=float(is_covered.mean()) if is_covered.size else None,
    )


def _about_recovery(quantities: Sequence[Recovery]) -> Iterator[Finding]:
    if quantities[0].runs < _LEAST_TO_JUDGE:
        message = f"Fewer than {_LEAST_TO_JUDGE} refits are too few to judge bias or coverage."
        yield Finding("too_few_refits", "doubt", message)
        return
    for one in quantities:
        is_clear = one.bias and one.bias_se and abs(one.bias) > _BEYOND_CHANCE * one.bias_se
        if is_clear and one.relative_bias and abs(one.relative_bias) > _BIAS_WORTH_NAMING:
            message = f"In simulation, {one.name} is biased by {one.relative_bias:+.1%}."
            yield Finding("biased_in_simulation", "doubt", message)
        chance = math.sqrt(_LEVEL * (1 - _LEVEL) / max(one.intervals, 1))
        if one.coverage is not None and one.coverage < _LEVEL - _BEYOND_CHANCE * chance:
            yield Finding(
                "poor_coverage",
                "doubt",
                f"In simulation, only {one.coverage:.0%} of the 95% intervals of {one.name} "
                "hold the truth.",
            )


def _about_weights(stock: LengthBasedStock) -> list[Finding]:
    series = (one for one in walk(stock.settings) if isinstance(one[1], Series | Tags | Increments))
    weighted = [path for path, one in series if vars(one)["weight"] not in (0, 1)]
    lead = (
        "Data were drawn at their stated CVs and sample sizes, but the fit weights these as if "
        "they were more or less precise, which affects coverage"
    )
    cases = map(series_case, weighted)
    return about_cases("weights_not_simulated", "doubt", lead, cases)
