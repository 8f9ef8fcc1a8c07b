"""Assesses any stock, and keeps the fitted models for the TAC and projections."""

from dataclasses import replace

from lithodes.advice.determination import determine, notes_on
from lithodes.assessment.details.tables import with_details
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.starts import Starts


def assess_stock(stock: Stock[AssessmentModel], starts: Starts | None, fit: bool) -> Assessed:
    settings = stock.settings
    assessed = settings.assessed(stock, starts, fit)
    tests = determine(assessed.result, settings.management)
    result = replace(
        assessed.result,
        findings=(*assessed.result.findings, *stock.findings),
        notes=(*assessed.result.notes, *notes_on(tests, settings.management)),
        determination=tests,
        fallback=settings.fallback.assess(stock) if settings.fallback else None,
    )
    return replace(assessed, result=with_details(result, stock))
