"""Assesses any stock, and keeps the fitted models for the TAC and projections."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lithodes.advice.determination import determine, notes_on
from lithodes.advice.doubts import zero_ofl
from lithodes.assessment.check import doubts_about_input
from lithodes.assessment.details.tables import with_details
from lithodes.assessment.scrutiny.advice import OUTSIDE_HISTORY, beyond_history
from lithodes.errors import InputError
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.searching import Searching, SearchMode, searching_for
from lithodes.kinds.starts import Starts
from lithodes.results import Finding
from lithodes.stocks.carried_starts import CARRIED_FILE
from lithodes.stocks.history.as_set import management_of
from lithodes.stocks.history.slips import doubts_about_fit
from lithodes.stocks.inputs import inputs_of
from lithodes.stocks.series_names import renamed_starts
from lithodes.stocks.slips.unit_labels import trusted_tonnes


def assess_stock(
    stock: Stock[AssessmentModel],
    starts: Starts | None,
    fit: bool,
    search: SearchMode | None = None,
    progress: Progress = quietly,
) -> Assessed:
    """Unless `search` says otherwise, a fit with no `starts` searches, as `assess` does."""
    settings, searching = stock.settings, searching_for(search, starts is not None, fit, progress)
    try:
        assessed = _from_its_start(stock, starts, fit, searching)
    except InputError as fault:
        raise _with_likely_cause(fault, stock) from None
    management = management_of(stock)
    tests, own = determine(assessed.result, management), assessed.result.determination
    # A model whose yearly MMB is not that at mating makes this test itself.
    if tests and own and own.overfished is not None:
        tests = replace(tests, overfished=own.overfished)
    result = replace(
        assessed.result,
        findings=(*assessed.result.findings, *doubts_about_input(stock), *_about_advice(assessed)),
        notes=(*assessed.result.notes, *notes_on(tests, management)),
        determination=tests,
        inputs=inputs_of(stock),
        tonnes_per_unit=trusted_tonnes(stock),
        fallback=settings.fallback.assess(stock) if settings.fallback else None,
    )
    return replace(assessed, result=with_details(result, stock))


def _assessed(
    stock: Stock[AssessmentModel], starts: Starts | None, fit: bool, searching: Searching | None
) -> Assessed:
    if searching:
        return stock.settings.searched(stock, starts, searching)
    return stock.settings.assessed(stock, starts, fit)


def _from_its_start(
    stock: Stock[AssessmentModel], starts: Starts | None, fit: bool, searching: Searching | None
) -> Assessed:
    """Last year's estimates may not suit a model that has been changed, and must not block it."""
    if starts or not stock.starts:
        return _assessed(stock, starts and renamed_starts(starts, stock.settings), fit, searching)
    with suppress(InputError):
        warm = _assessed(stock, stock.starts, fit, searching)
        if warm.result.converged or not fit:
            return _noting(warm, f"The start is last year's estimates, in {CARRIED_FILE}.")
    cold = _assessed(stock, None, fit, searching)
    return _noting(cold, f"{CARRIED_FILE} gave no converged fit, so the start is the stock's own.")


def _noting(assessed: Assessed, note: str) -> Assessed:
    return replace(assessed, result=replace(assessed.result, notes=(*assessed.result.notes, note)))


def _about_advice(assessed: Assessed) -> Iterator[Finding]:
    """A model that judges its own advice can name the observation behind it."""
    result = assessed.result
    yield from zero_ofl(result.advice)
    yield from doubts_about_fit(assessed.stock, result)
    if result.fitted and not any(one.code == OUTSIDE_HISTORY for one in result.findings):
        yield from beyond_history(result, management_of(assessed.stock))


def _with_likely_cause(fault: InputError, stock: Stock[AssessmentModel]) -> InputError:
    """A slip in the data can ruin a fit, and the fault then shows far from its cause."""
    try:
        causes = [one for one in doubts_about_input(stock) if one.is_serious]
    except InputError:
        return fault
    if not causes:
        return fault
    return type(fault)(f"{fault.problem}. This may be why: {causes[0]}", fault.place, fault.field)
