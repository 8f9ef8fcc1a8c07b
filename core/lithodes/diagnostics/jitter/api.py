"""Jitter: fits from scattered starts, in case they find a better minimum than the base fit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.minima.plausibility import StockJudge
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import length_based
from lithodes.diagnostics.jitter.results import Jitter, JitterRun, JitterSettings, Minimum
from lithodes.diagnostics.jitter.runs import FURTHEST_BOUND, Jitterer
from lithodes.diagnostics.refits import (
    SAME_OBJECTIVE,
    Refit,
    Refitter,
    about_the_batch,
    base_fit,
    better_than_base,
    estimates_at,
)
from lithodes.engine.model import Model
from lithodes.errors import Place
from lithodes.fitting.batches import Batch, Failure
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.validation import validate
from lithodes.results import Finding, listed

# Along a ridge the objective stays the same while the advice does not.
_SAME_RESULT = 0.005
_DIFFERENCES_NAMED = 3


def jitter(
    stock: AnyStock,
    *,
    runs: int = 100,
    sd: float = 0.1,
    seed: int = 0,
    moves: bool = False,
    start: Start = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> Jitter:
    """Fit a length-based stock, then refit it from `runs` starts scattered about the estimates.

    With `moves`, the starts are those of a search, such as one window of years drawn afresh.
    Check `found_better` before using the base fit's advice. False does not prove it the best.
    """
    asked = {"runs": runs, "sd": sd, "seed": seed, "moves": moves}
    where = {"workers": workers, "scheduler": scheduler}
    settings = validate(JitterSettings, asked | where, Place("jitter"))
    fitted = base_fit(length_based(stock, "jitter"), start, settings, progress)
    return jitter_fitted(fitted, settings, progress)


def jitter_fitted(
    fitted: FittedStock, settings: JitterSettings, progress: Progress = quietly
) -> Jitter:
    base, numbers = fitted.result, range(1, settings.runs + 1)
    prepare = partial(Jitterer, fitted.model.stock, fitted.fit.point, base.verdict, settings)
    with Batch(prepare, settings) as batch:
        results = batch.run(numbers, "Jitters", progress)
    at_base = Refitter(fitted.model).summary(fitted.fit.point)
    refits = [at_base, *(one for one in results if isinstance(one, Refit))]
    groups = _by_minimum([one for one in refits if one.converged and not one.flat_in])
    reached = {id(one): at for at, group in enumerate(groups, start=1) for one in group}
    runs = tuple(
        JitterRun(number, failure=one.problem)
        if isinstance(one, Failure)
        else JitterRun(
            number,
            max_gradient=one.max_gradient,
            minimum=reached.get(id(one)),
            flat_in=one.flat_in,
            **one.outcome,
        )
        for number, one in zip(numbers, results, strict=True)
    )
    judge = StockJudge(fitted.model)
    best = _best(refits, at_base, judge)
    found_better = best is not at_base
    minima = tuple(_minimum(fitted.model, group, at_base, judge) for group in groups)
    outcomes = [(one.run, one.converged, one.failure) for one in runs]
    return Jitter(
        base=base,
        seed=settings.seed,
        sd=settings.sd,
        moves=settings.moves,
        found_better=found_better,
        minima=minima,
        runs=runs,
        parameters=estimates_at(fitted.model, best.x) if found_better else base.parameters,
        findings=(
            *([better_than_base(best, at_base, base.biomass_unit)] if found_better else []),
            *about_the_batch(base, "runs", outcomes, "the minima"),
            *_doubts(minima, best),
            *_about_plateaus(runs),
        ),
    )


def _best(refits: Sequence[Refit], at_base: Refit, judge: StockJudge) -> Refit:
    """As in a search, a lower fit is no better if it has a doubt that the base has not."""
    lower = [one for one in refits if one.objective < at_base.objective - SAME_OBJECTIVE]
    usual = {one.code for one in judge.doubts(at_base.x)} if lower else set()
    ranked = sorted(lower, key=lambda one: one.objective)
    sound = (one for one in ranked if {doubt.code for doubt in judge.doubts(one.x)} <= usual)
    return next(sound, at_base)


def _is_same(one: Refit, other: Refit) -> bool:
    pairs = ((one.mmb, other.mmb), (one.b_msy, other.b_msy), (one.ofl, other.ofl))
    return abs(one.objective - other.objective) <= SAME_OBJECTIVE and all(
        abs(a - b) <= _SAME_RESULT * max(abs(a), abs(b))
        for a, b in pairs
        if a is not None and b is not None
    )


def _by_minimum(refits: Sequence[Refit]) -> list[list[Refit]]:
    """The best first. Each group is led by the first of its fits, so the base fit leads its own."""
    groups: list[list[Refit]] = []
    for refit in refits:
        if group := next((one for one in groups if _is_same(one[0], refit)), None):
            group.append(refit)
        else:
            groups.append([refit])
    return sorted(groups, key=lambda group: group[0].objective)


def _minimum(model: Model, group: Sequence[Refit], at_base: Refit, judge: StockJudge) -> Minimum:
    first, space = group[0], model.space
    is_base = first is at_base
    span = np.minimum(space.upper - space.lower, FURTHEST_BOUND * np.maximum(abs(at_base.x), 1))
    furthest = np.argsort(-np.abs(first.x - at_base.x) / span, kind="stable")[:_DIFFERENCES_NAMED]
    return Minimum(
        objective=first.objective,
        above_base=first.objective - at_base.objective,
        count=len(group) - is_base,
        is_base=is_base,
        mmb=first.mmb,
        b_msy=first.b_msy,
        ofl=first.ofl,
        status=first.status,
        differs_most=() if is_base else tuple(space.names[at] for at in furthest),
        findings=tuple(judge.doubts(first.x)),
    )


def _doubts(minima: Sequence[Minimum], best: Refit) -> Iterator[Finding]:
    if minima and minima[0].findings and minima[0].objective < best.objective - SAME_OBJECTIVE:
        doubt = minima[0].findings[0]
        message = f"Minimum 1 is lower than the base fit, and implausible. {doubt}"
        yield replace(doubt, code="lower_minimum_implausible", severity="doubt", message=message)
    if any(one.is_base and not one.count for one in minima):
        message = "No run came back to the base fit's minimum. Try more runs, or a smaller sd."
        yield Finding("base_not_reached", "doubt", message)
    if any(not one.is_base and abs(one.above_base) <= SAME_OBJECTIVE for one in minima):
        yield Finding(
            "equally_good_fits",
            "doubt",
            "Some fits are as good as the base fit and give other biomass or advice, "
            "so the data do not settle these.",
        )


def _about_plateaus(runs: Sequence[JitterRun]) -> Iterator[Finding]:
    if stuck := [one for one in runs if one.flat_in]:
        names = dict.fromkeys(name for one in stuck for name in one.flat_in)
        message = (
            f"{len(stuck)} of {len(runs)} runs stopped on a plateau above the base fit, and are "
            f"left out of the minima. The objective is flat there in {listed(names, 3)}."
        )
        yield Finding("plateaus", "note", message)
