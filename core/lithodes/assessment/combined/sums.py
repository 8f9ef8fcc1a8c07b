"""Adds up the results of sub-stocks. Their fits share no data, so their errors are independent."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, replace

from lithodes.kinds import AssessmentModel, ControlRule
from lithodes.results import (
    Advice,
    Assessment,
    Determination,
    Likelihood,
    Verdict,
    YearEstimate,
)
from lithodes.results.advice import POOLED

_HOW_COMBINED = {
    "summed": "Each part's F_OFL follows its own status, and the OFLs are added.",
    "pooled": POOLED,
}


def _sum(values: Iterable[float | None]) -> float | None:
    listed = list(values)
    known = [value for value in listed if value is not None]
    return math.fsum(known) if len(known) == len(listed) else None


def _error_of_sum(errors: Iterable[float | None]) -> float | None:
    variance = _sum(None if error is None else error**2 for error in errors)
    return None if variance is None else math.sqrt(variance)


def _sum_by_year(series: Sequence[Sequence[YearEstimate]]) -> tuple[YearEstimate, ...]:
    """Only for the years that every part has."""
    tables = [{one.year: one for one in part} for part in series]
    return tuple(
        YearEstimate(
            year,
            math.fsum(table[year].value for table in tables),
            _error_of_sum(table[year].se for table in tables),
        )
        for year in tables[0]
        if all(year in table for table in tables)
    )


def summed_advice(parts: Mapping[str, Advice], rule: ControlRule | None) -> Advice:
    """The whole has no F. With a rule that the parts share, its level is judged on the sums."""
    each = list(parts.values())
    b_msy, mmb = _sum(one.b_msy for one in each), _sum(one.mmb for one in each)
    status = mmb / b_msy if mmb is not None and b_msy else None
    tier = "/".join(sorted({one.tier for one in each}))
    return Advice(
        year=each[0].year,
        tier=f"{rule.tier}{rule.level(status)}" if rule and status is not None else tier,
        ofl=math.fsum(one.ofl for one in each),
        abc=_sum(one.abc for one in each),
        max_abc=_sum(one.max_abc for one in each),
        retained_ofl=_sum(one.retained_ofl for one in each),
        b_msy=b_msy,
        msst=_sum(one.msst for one in each),
        mmb=mmb,
        status=status,
        ofl_se=_error_of_sum(one.ofl_se for one in each),
        b_msy_se=_error_of_sum(one.b_msy_se for one in each),
        fleets=tuple(
            replace(fleet, fleet=f"{name}.{fleet.fleet}")
            for name, one in parts.items()
            for fleet in one.fleets
        ),
    )


def _verdict(parts: Mapping[str, Assessment]) -> Verdict:
    def named(check: str) -> tuple[str, ...]:
        return tuple(
            f"{name}.{one}" for name, part in parts.items() for one in getattr(part.verdict, check)
        )

    worst = max(parts, key=lambda name: parts[name].max_gradient)
    steepest = parts[worst].verdict.steepest
    return Verdict(
        steepest=steepest and f"{worst}.{steepest}",
        hessian_positive_definite=all(
            part.verdict.hessian_positive_definite for part in parts.values()
        ),
        on_bound=named("on_bound"),
        not_identified=named("not_identified"),
    )


def summed_result(
    settings: AssessmentModel, combine: str, parts: Mapping[str, Assessment], advice: Advice | None
) -> Assessment:
    each = list(parts.values())
    counts_alike = all(one.numbers_unit == each[0].numbers_unit for one in each)
    catch = _sum(one.determination.total_catch if one.determination else None for one in each)
    return Assessment(
        stock=settings.title,
        simulated=any(one.simulated for one in each),
        biomass_unit=settings.units.biomass,
        numbers_unit=each[0].numbers_unit,
        fitted=all(one.fitted for one in each),
        converged=all(one.converged for one in each),
        max_gradient=max(one.max_gradient for one in each),
        objective=math.fsum(one.objective for one in each),
        likelihood=Likelihood(
            *map(math.fsum, zip(*(astuple(one.likelihood) for one in each), strict=True))
        ),
        likelihood_terms=tuple(
            replace(term, name=f"{name}.{term.name}")
            for name, part in parts.items()
            for term in part.likelihood_terms
        ),
        verdict=_verdict(parts),
        advice=advice,
        mmb=_sum_by_year([one.mmb for one in each]),
        recruitment=_sum_by_year([one.recruitment for one in each]) if counts_alike else (),
        parameters=tuple(
            replace(one, name=f"{name}.{one.name}")
            for name, part in parts.items()
            for one in part.parameters
        ),
        findings=tuple(one.about(name) for name, part in parts.items() for one in part.findings),
        notes=(
            *settings.notes,
            _HOW_COMBINED[combine],
            *(f"{name}: {one}" for name, part in parts.items() for one in part.notes),
        ),
        determination=Determination(advice.year - 1, total_catch=catch) if advice else None,
        parts=tuple(each),
    )
