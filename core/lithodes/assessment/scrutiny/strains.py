"""Estimates that had to become absurd, or are held by a bound, for the data to be met."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from lithodes.assessment.scrutiny.observations import Observations
from lithodes.engine.model import Model
from lithodes.fitting.fit import Fit
from lithodes.fitting.space import Space
from lithodes.kinds.parameters import Deviations
from lithodes.maths import Array, join
from lithodes.results import Finding, YearEstimate, about_cases
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, Observation
from lithodes.stocks.slips.history import severity_if
from lithodes.stocks.slips.series import about

_ROUNDING = 1e-6
# Units of likelihood that a step of one, or of the whole range if that is less, would gain.
_STRAIN = 20.0
_MOST_STRAINS = 2
_HIGH_F, _ABSURD_F, _TIMES_NEXT_F = 0.6, 2.0, 3.0
_NEXT_TO_NO_F = 0.005
_TIMES_NEXT_RECRUITS = 4.0


def traced(finding: Finding, lead: str, row: Observation | None) -> Finding:
    """A finding about an estimate, placed at the observation that is behind it."""
    if row is None:
        return finding
    message = f"{finding} {lead} {row.table}.{row.series} in {row.year} ({row.place.briefly})."
    return replace(finding, message=message, table=row.table, series=row.series, year=row.year)


def impossible_curves(model: Model, x: Array) -> list[Finding]:
    """Nothing but its parameters' bounds keeps a formula to values that can be."""
    curves = model.history.rates.recorded_curves
    by_curve = model.compiled(join(values for _, values in curves))(x).reshape(len(curves), -1)
    impossible = (
        path
        for (path, _), values in zip(curves, by_curve, strict=True)
        if values.min() < -_ROUNDING
        or (values.max() > 1 + _ROUNDING and not path.endswith("selectivity"))
    )
    doubt = "These curves fall below zero, or are chances that rise above one"
    return about_cases("impossible_curve", "serious", doubt, impossible)


def strained_bounds(fit: Fit, observations: Observations) -> Iterator[Finding]:
    space, x, gradient = fit.space, fit.point.x, fit.point.gradient
    is_held = np.array([name in fit.verdict.on_bound for name in space.names])
    strains = np.abs(gradient) * np.minimum(space.upper - space.lower, 1.0) * is_held
    sources = {one.name: one.source for one in space.declared}
    for at in np.argsort(-strains, kind="stable")[:_MOST_STRAINS].tolist():
        if strains[at] > _STRAIN:
            name = space.names[at]
            said = (
                f"{name} is held by its {'lower' if gradient[at] > 0 else 'upper'} bound against "
                "the data, so the rest of the model has bent to make up for it."
            )
            # One year's deviation is there to meet that year's data, whatever they are.
            is_serious = isinstance(sources[name], Deviations)
            row = observations.pulling(x, at, -gradient[at])
            finding = Finding("bound_carries_data", severity_if(is_serious), said)
            yield traced(finding, "It is pulled most by", row)


def absurd_f(model: Model, x: Array) -> Iterator[Finding]:
    times = [(fleet, year) for fleet, f in model.history.f.items() for year, _ in f]
    every = model.compiled(join(one for f in model.history.f.values() for one in f.values()))(x)
    for fleet in model.history.f:
        own = sorted(
            (f, year) for f, (name, year) in zip(every, times, strict=True) if name == fleet
        )
        yield from _far_highest_f(model.stock, fleet, own)
        yield from _next_to_no_f(model.stock, fleet, own[-1][0] if own else 0.0)


def _far_highest_f(
    stock: LengthBasedStock, fleet: str, own: Sequence[tuple[float, int]]
) -> Iterator[Finding]:
    """`own` is each F with its year, from the least."""
    if len(own) > 1 and own[-1][0] > max(_HIGH_F, _TIMES_NEXT_F * own[-2][0]):
        f, year = own[-1]
        rows = [row for row in stock.rows(CatchRow) if (row.fleet, row.year) == (fleet, year)]
        problem = (
            f"taking this catch needs an F of {f:.3g}, where the fleet's next highest is "
            f"{own[-2][0]:.3g} and its usual {median(one for one, _ in own):.2g}."
        )
        yield from (about(row, "absurd_f", f > _ABSURD_F, problem) for row in rows[:1])


def _next_to_no_f(stock: LengthBasedStock, fleet: str, highest: float) -> Iterator[Finding]:
    advice = stock.settings.advice
    if advice and fleet in advice.directed_fleets and 0 < highest < _NEXT_TO_NO_F:
        landings = (row for row in stock.rows(CatchRow) if row.component == "retained")
        for series in dict.fromkeys(row.series for row in landings if row.fleet == fleet):
            message = (
                f"catch.{series} is a directed fishery's, yet it never needs an F of over "
                f"{highest:.2g}. Check its unit."
            )
            yield Finding("absurd_f", "doubt", message, CatchRow.table, series)


def absurd_recruitment(
    recruits: Sequence[YearEstimate], space: Space, x: Array, observations: Observations
) -> Iterator[Finding]:
    if len(recruits) < 2:
        return
    *_, next_largest, largest = sorted(recruits, key=lambda one: one.value)
    name = f"recruitment.deviations[{largest.year}]"
    times = largest.value / max(next_largest.value, np.finfo(float).tiny)
    if times > _TIMES_NEXT_RECRUITS and name in space.names:
        said = f"The fit has {times:,.0f} times the recruits in {largest.year} of any other year."
        row = observations.pulling(x, space.names.index(name), 1.0)
        is_serious = times > _TIMES_NEXT_RECRUITS**2
        finding = Finding("absurd_recruitment", severity_if(is_serious), said)
        yield traced(finding, "They are called for by", row)
