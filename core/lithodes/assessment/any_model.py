"""Assesses any stock, and keeps the fitted models for the TAC and projections."""

from collections.abc import Iterator
from dataclasses import replace

from lithodes.advice.determination import determine, notes_on
from lithodes.assessment.check import doubts_about_input
from lithodes.assessment.details.tables import with_details
from lithodes.assessment.scrutiny.advice import OUTSIDE_HISTORY, beyond_history
from lithodes.errors import InputError
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.results import Finding
from lithodes.stocks.inputs import inputs_of


def assess_stock(stock: Stock[AssessmentModel], starts: Starts | None, fit: bool) -> Assessed:
    settings = stock.settings
    try:
        assessed = settings.assessed(stock, starts, fit)
    except InputError as fault:
        raise _with_likely_cause(fault, stock) from None
    tests = determine(assessed.result, settings.management)
    result = replace(
        assessed.result,
        findings=(*assessed.result.findings, *doubts_about_input(stock), *_about_advice(assessed)),
        notes=(*assessed.result.notes, *notes_on(tests, settings.management)),
        determination=tests,
        inputs=inputs_of(stock),
        fallback=settings.fallback.assess(stock) if settings.fallback else None,
    )
    return replace(assessed, result=with_details(result, stock))


def _about_advice(assessed: Assessed) -> Iterator[Finding]:
    """A model that judges its own advice can name the observation behind it."""
    result = assessed.result
    if result.fitted and not any(one.code == OUTSIDE_HISTORY for one in result.findings):
        yield from beyond_history(result, assessed.stock.settings.management)


def _with_likely_cause(fault: InputError, stock: Stock[AssessmentModel]) -> InputError:
    """A slip in the data can ruin a fit, and the fault then shows far from its cause."""
    try:
        causes = [one for one in doubts_about_input(stock) if one.is_serious]
    except InputError:
        return fault
    if not causes:
        return fault
    return type(fault)(f"{fault.problem}. This may be why: {causes[0]}", fault.place, fault.field)
