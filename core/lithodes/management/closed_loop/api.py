"""Tests harvest strategies in a closed loop."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from functools import partial

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.sources import AnyStock, as_stock
from lithodes.assessment.start_files import Start, as_starts
from lithodes.errors import InputError, Place
from lithodes.fitting.batches import Batch
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.searching import SearchMode
from lithodes.kinds.settings import Choice, as_options
from lithodes.kinds.validation import validate
from lithodes.management.closed_loop.loop import Trial, run_knowing_the_truth, run_with_refits
from lithodes.management.closed_loop.refits import Refitter
from lithodes.management.closed_loop.results import ClosedLoop
from lithodes.management.closed_loop.settings import ClosedLoopSettings, candidates
from lithodes.management.closed_loop.summary import summarized
from lithodes.management.closed_loop.truth import require_refits, require_truth
from lithodes.management.projection.summary import require_projection
from lithodes.management.tac import require_advice


def closed_loop(
    stock: AnyStock,
    *,
    strategies: Choice | Sequence[Choice] = (),
    replicates: int = 50,
    years: int = 10,
    seed: int = 0,
    truth: AnyStock | None = None,
    refit: bool = True,
    recruitment: Choice = "resample",
    draws: int = 200,
    centre_draws: bool = True,
    start: Start = None,
    truth_start: Start = None,
    fit: bool = True,
    search: SearchMode | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> ClosedLoop:
    """Simulate a true stock, and each year draw its data, refit, set the catch and take it.

    Each of `strategies` is "own", changes to it such as `{"rate": 0.1}`, another harvest strategy,
    "ofl", `{"f": 0.3}` or `{"catch": 1000}`. All meet the same random draws. The true stock is the
    fit, or that of the scenario `truth`. Without `refit`, managers know the truth, as in `project`.
    """
    listed = [strategies] if isinstance(strategies, str | Mapping) else strategies
    asked = {"strategies": list(map(as_options, listed)), "recruitment": as_options(recruitment)}
    sizes = {"replicates": replicates, "years": years, "seed": seed, "draws": draws}
    how = {"refit": refit, "centre_draws": centre_draws, "workers": workers, "scheduler": scheduler}
    settings = validate(ClosedLoopSettings, {**asked, **sizes, **how}, Place("closed loop"))
    if truth is None and truth_start is not None:
        raise InputError("there is no truth to start; give one", field="truth_start")
    stock = as_stock(stock)
    true_stock = stock if truth is None else as_stock(truth)
    require_advice(stock, "a closed loop", None, "project")
    each = candidates(stock, settings)
    require_truth(stock, true_stock)
    for one in each:
        require_projection(true_stock, one.projection)
    if settings.refit:
        require_refits(stock, true_stock)
    starts, true_starts = as_starts(start), as_starts(truth_start)
    # A cluster that cannot be reached is refused before the fit.
    with Batch(partial(Refitter, stock), settings) if settings.refit else nullcontext() as batch:
        assessed = true = assess_stock(stock, starts, fit, search, progress)
        if truth is not None:
            true = assess_stock(true_stock, true_starts, True, search, progress)
        trials = [Trial(one, true) for one in each]
        if batch:
            run_with_refits(trials, assessed, batch, progress)
        else:
            for trial in trials:
                run_knowing_the_truth(trial)
    return summarized(assessed, true, trials, settings)
