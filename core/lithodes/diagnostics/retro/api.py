"""Retrospective analysis: the assessment again, without its last years."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start, as_starts
from lithodes.diagnostics.base_fit import begin_base_fit, one_fit
from lithodes.diagnostics.refits import about_the_batch
from lithodes.diagnostics.retro.results import Peel, RetroSettings, Retrospective
from lithodes.errors import InputError, Place
from lithodes.fitting.batches import Batch, Failure
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.model import AssessmentModel, Peeled, Stock, stock_cannot
from lithodes.kinds.starts import Starts
from lithodes.kinds.validation import validate
from lithodes.results import Assessment, YearEstimate
from lithodes.stocks.peels.length_based import without_advice

_PLACE = Place("retro")


def retro(
    stock: AnyStock,
    *,
    peels: int = 10,
    start: Start = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> Retrospective:
    """Fit a stock without its last 1, 2, ... `peels` years, and give Mohn's rho."""
    asked = {"peels": peels, "workers": workers, "scheduler": scheduler}
    settings, read = validate(RetroSettings, asked, _PLACE), one_fit(stock, "retro")
    check_retro(read, settings)
    begin_base_fit(settings, progress)
    base = assess_stock(read, as_starts(start), fit=True).result
    return _retro(read, base, settings, progress)


def check_retro(stock: Stock[AssessmentModel], settings: RetroSettings) -> None:
    """Refuse before the fit."""
    if not stock.settings.can("peel"):
        raise stock_cannot(stock, "retro")
    years = stock.settings.data_years(stock)
    if settings.peels > (most := max(len(years) - 2, 0)):
        problem = (
            f"a peel needs two years of data, which begin in {years.start}; the most is {most}"
        )
        raise InputError(problem, _PLACE, "peels")


def retro_fitted(
    fitted: FittedStock, settings: RetroSettings, progress: Progress = quietly
) -> Retrospective:
    check_retro(fitted.model.stock, settings)
    return _retro(fitted.model.stock, fitted.result, settings, progress)


def _retro(
    stock: Stock[AssessmentModel], base: Assessment, settings: RetroSettings, progress: Progress
) -> Retrospective:
    counts = range(1, settings.peels + 1)
    with Batch(partial(_peeler, stock, base), settings) as batch:
        results = batch.run(counts, "Peels", progress)
    peels = tuple(
        Peel(count, stock.settings.data_years(stock).stop - 1 - count, failure=one.problem)
        if isinstance(one, Failure)
        else one
        for count, one in zip(counts, results, strict=True)
    )
    converged = [one for one in peels if one.converged]
    outcomes = [(one.peel, one.converged, one.failure) for one in peels]
    return Retrospective(
        base=base,
        mohns_rho=mohns_rho(base.mmb, [one.mmb for one in converged]),
        recruitment_rho=mohns_rho(base.recruitment, [one.recruitment for one in converged]),
        peels=peels,
        findings=tuple(about_the_batch(base, "peels", outcomes, "Mohn's rho")),
    )


def mohns_rho(
    base: Sequence[YearEstimate], peels: Sequence[Sequence[YearEstimate]]
) -> float | None:
    """The mean relative difference of each peel's last year from the base fit (Mohn 1999)."""
    full = {one.year: one.value for one in base}
    if not peels or not all(peel and full.get(peel[-1].year) for peel in peels):
        return None
    return fmean(peel[-1].value / full[peel[-1].year] - 1 for peel in peels)


def _peeler(stock: Stock[AssessmentModel], base: Assessment) -> Callable[[int], Peel]:
    # Each peel has fewer years, and so a graph of its own.
    return partial(_fit_peel, stock, base)


def _fit_peel(stock: Stock[AssessmentModel], base: Assessment, count: int) -> Peel:
    earlier = stock.settings.peeled_stock(stock, count)
    try:
        result = _assessed(earlier, base)
    except InputError as fault:
        section = type(stock.settings).model_fields.get("advice")
        if fault.field != "advice" or section is None or section.is_required():
            raise
        earlier = without_advice(earlier, fault.problem)
        result = _assessed(earlier, base)
    # The base fit's estimates name years that a peel does not have, which is no news.
    own = (one for one in result.findings if one.code != "starts_differ")
    return Peel(
        peel=count,
        last_year=result.mmb[-1].year,
        converged=result.converged,
        objective=result.objective,
        max_gradient=result.max_gradient,
        relative_difference=mohns_rho(base.mmb, [result.mmb]),
        mmb=result.mmb,
        recruitment=result.recruitment,
        advice=result.advice,
        dropped=earlier.dropped,
        findings=(*earlier.findings, *(one for one in own if one not in base.findings)),
    )


def _assessed(earlier: Peeled, base: Assessment) -> Assessment:
    """From the base fit's estimates or, if that does not converge, from the stock's starts."""
    estimates = {earlier.renamed.get(one.name, one.name): one.value for one in base.parameters}
    model: AssessmentModel = earlier.stock.settings
    warm = model.assess(earlier.stock, Starts(_PLACE, estimates) if estimates else None, True)
    if warm.converged:
        return warm
    cold = model.assess(earlier.stock, None, True)
    return min(warm, cold, key=lambda one: (not one.converged, one.objective))
