"""Assesses any stock, and keeps the fitted models for the TAC and projections."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import cast

from lithodes.advice.determination import determine, notes_on
from lithodes.assessment.combined.pooling import pooled_advice
from lithodes.assessment.combined.sums import summed_advice, summed_result
from lithodes.assessment.details.tables import with_details
from lithodes.assessment.length_based import FittedStock, fit_length_based
from lithodes.errors import InputError
from lithodes.kinds import ControlRule
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.results import Advice, Assessment
from lithodes.stocks.combined import CombinedSettings
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock


@dataclass(frozen=True)
class Assessed:
    stock: Stock[AssessmentModel]
    result: Assessment
    fitted: FittedStock | None = None
    """For a length-based stock."""
    parts: Mapping[str, "Assessed"] = field(default_factory=dict)


def assess_stock(stock: Stock[AssessmentModel], starts: Starts | None, fit: bool) -> Assessed:
    settings = stock.settings
    if isinstance(settings, LengthBasedSettings):
        fitted = fit_length_based(cast(LengthBasedStock, stock), starts, fit)
        assessed = Assessed(stock, fitted.result, fitted)
    elif isinstance(settings, CombinedSettings):
        assessed = assess_combined(cast(Stock[CombinedSettings], stock), starts, fit)
    else:
        assessed = Assessed(stock, settings.assess(stock, starts, fit))
    tests = determine(assessed.result, settings.management)
    result = replace(
        assessed.result,
        findings=(*assessed.result.findings, *stock.findings),
        notes=(*assessed.result.notes, *notes_on(tests, settings.management)),
        determination=tests,
        fallback=settings.fallback.assess(stock) if settings.fallback else None,
    )
    return replace(assessed, result=with_details(result, stock))


def assess_combined(stock: Stock[CombinedSettings], starts: Starts | None, fit: bool) -> Assessed:
    parts = {
        name: assess_stock(part, starts and _starts_of(name, starts), fit)
        for name, part in stock.parts.items()
    }
    each = {name: part.result.advice for name, part in parts.items() if part.result.advice}
    if len({advice.year for advice in each.values()}) > 1:
        years = ", ".join(f"{name} for {advice.year}" for name, advice in each.items())
        raise stock.fault("parts", f"the advice is for different years: {years}")
    advice: Advice | None = None
    if len(each) == len(parts) and stock.settings.combine == "summed":
        advice = summed_advice(each, _shared_rule(stock))
    elif len(each) == len(parts):
        each, error = pooled_advice({name: one.fitted for name, one in parts.items() if one.fitted})
        parts = {
            name: replace(part, result=replace(part.result, advice=each[name]))
            for name, part in parts.items()
        }
        advice = replace(summed_advice(each, _shared_rule(stock)), ofl_se=error)
    results = {name: part.result for name, part in parts.items()}
    return Assessed(stock, summed_result(stock.settings, results, advice), parts=parts)


def _starts_of(part: str, starts: Starts) -> Starts:
    prefix = f"{part}."
    own = {
        name.removeprefix(prefix): value
        for name, value in starts.by_name.items()
        if name.startswith(prefix)
    }
    if not own:
        problem = f"this file has no parameters of the part {part}, whose names begin {prefix}"
        raise InputError(problem, starts.place)
    return Starts(starts.place, own)


def _shared_rule(stock: Stock[CombinedSettings]) -> ControlRule | None:
    rules = [
        part.settings.advice.rule
        for part in stock.parts.values()
        if isinstance(part.settings, LengthBasedSettings) and part.settings.advice
    ]
    is_shared = len(rules) == len(stock.parts) and len({rule.tier for rule in rules}) == 1
    return rules[0] if is_shared else None
