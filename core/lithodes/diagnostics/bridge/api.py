"""From one assessment to the next, one change at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start, as_starts
from lithodes.diagnostics.base_fit import begin_base_fit
from lithodes.diagnostics.bridge.names import Names, named_as
from lithodes.diagnostics.bridge.results import NEW, NOT_FITTED, OLD, QUANTITIES, Bridge, BridgeStep
from lithodes.diagnostics.bridge.route import Leg, route
from lithodes.diagnostics.bridge.verdict import about_steps, figures_of
from lithodes.diagnostics.bridge.years import without_block_ends, years_added
from lithodes.diagnostics.comparison.api import read_runs
from lithodes.diagnostics.refits import SAME_OBJECTIVE
from lithodes.errors import InputError, Place
from lithodes.fitting.batches import Batch, BatchSettings, Failure
from lithodes.fitting.progress import Progress, quietly
from lithodes.fitting.search.minima import HARDLY_APART
from lithodes.kinds.model import Stock
from lithodes.kinds.starts import Starts
from lithodes.kinds.validation import validate
from lithodes.results import Assessment, Finding, YearEstimate, about_cases
from lithodes.results.findings import SIMULATED_DATA
from lithodes.units import crab_in, kilograms_in

_PLACE = Place("bridge")
_SAME_ADVICE = 1e-3
# A share of the OFL that a council would notice.
_MATERIAL = 0.1


def bridge(
    old: AnyStock,
    new: AnyStock,
    *,
    old_start: Start = None,
    new_start: Start = None,
    gmacs_version: str | None = None,
    biomass_unit: str | None = None,
    numbers_unit: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> Bridge:
    """Go from one assessment to the next one change at a time, with the advice after each.

    The first and last steps are what `assess` gives, from `old_start` and `new_start` if they are
    given. `gmacs_version` and the two units apply to either that is a GMACS folder.
    """
    where = validate(BatchSettings, {"workers": workers, "scheduler": scheduler}, _PLACE)
    was, now = read_runs([old, new], gmacs_version, biomass_unit, _PLACE, numbers_unit)
    if isinstance(was, Assessment) or isinstance(now, Assessment):
        problem = "a saved result holds no data or settings to change: give its stock"
        raise InputError(problem, _PLACE, "old" if isinstance(was, Assessment) else "new")
    _require_same_units(was, now)
    starts = as_starts(old_start), as_starts(new_start)
    begin_base_fit(where, progress)
    first = assess_stock(was, starts[0], fit=True).result
    last = assess_stock(now, starts[1], fit=True).result
    renamed, names = named_as(was, now)
    legs, history = route(renamed, now)
    with Batch(partial(_fitter, _starts(first, last, names)), where) as batch:
        fits = batch.run([leg.stock for leg in legs], "Steps", progress)
    reached = fits[-1] if fits else first
    # Where nothing is changed OLD is what was reached, and its objective may have a constant.
    elsewhere = _if_elsewhere(reached, last, by_objective=bool(legs))
    if fits and isinstance(reached, Assessment) and reached.converged and not elsewhere:
        fits[-1] = last
    sound = [one if isinstance(one, Assessment) else None for one in fits]
    years = years_added(was, now)
    return Bridge(
        stock=last.stock,
        simulated=first.simulated or last.simulated,
        biomass_unit=last.biomass_unit,
        converged=first.converged and last.converged,
        steps=tuple(_steps(first, legs, fits, last)),
        old=first,
        new=last,
        findings=(
            *about_steps(first, legs, sound, abs(years)),
            *history,
            *([_about_minima(elsewhere, last, bool(legs))] if elsewhere else ()),
            *_about_fits(first, legs, fits, last),
            *about_cases("names_matched", "note", "Matched by their rows", names.listed()),
            *_about_order(years),
        ),
    )


def _require_same_units(old: Stock[Any], new: Stock[Any]) -> None:
    """A step between the two would otherwise mix them. A GMACS label of numbers says nothing."""
    was, now = old.settings.units, new.settings.units

    def size(word: str, of: Callable[[str], float]) -> float | str:
        try:
            return of(word)
        except ValueError:
            return word.lower()

    are_labels = was.unchecked or now.unchecked
    counts = not are_labels and old.settings.name == new.settings.name
    for field, of in {"biomass": kilograms_in, **({"numbers": crab_in} if counts else {})}.items():
        one, other = getattr(was, field), getattr(now, field)
        if size(one, of) != size(other, of):
            problem = (
                f"it is {other} here and {one} in {OLD}, so their rows cannot be mixed. Put both "
                "in one unit, or use compare, which converts results"
            )
            hint = ". If a GMACS label is wrong, give --biomass-unit" if are_labels else ""
            raise new.fault(f"units.{field}", problem + hint)


def _starts(old: Assessment, new: Assessment, names: Names) -> list[Starts | None]:
    """In the order to try them. No step starts from another, so they can be fitted in any order."""
    was = {names.parameter(one.name): one.value for one in old.parameters}
    now = {one.name: one.value for one in new.parameters}
    stems = {without_block_ends(name): value for name, value in was.items()}
    grown = {name: stems[stem] for name in now if (stem := without_block_ends(name)) in stems}
    return [*(Starts(_PLACE, one) for one in (grown | was, was | now) if one), None]


def _fitter(starts: Sequence[Starts | None]) -> Callable[[Stock[Any]], Assessment]:
    return partial(_fit, starts)


def _fit(starts: Sequence[Starts | None], stock: Stock[Any]) -> Assessment:
    tried: list[Assessment] = []
    for start in starts:
        try:
            tried.append(stock.settings.assess(stock, start, True))
        except InputError:
            if start is None and not tried:
                raise
        if tried and tried[-1].converged:
            break
    best = min(tried, key=lambda one: (not one.converged, one.objective))
    return replace(best, detail=None)


def _if_elsewhere(
    reached: Assessment | Failure, new: Assessment, by_objective: bool
) -> Assessment | None:
    """The fit that the steps reached, if it is at another minimum than NEW's own."""
    if isinstance(reached, Failure) or not reached.converged:
        return None
    was, now = figures_of(reached), figures_of(new)
    pairs = ((was.get(name) or 0.0, now.get(name) or 0.0) for name in QUANTITIES)
    is_same = all(math.isclose(*pair, rel_tol=_SAME_ADVICE) for pair in pairs)
    is_apart = by_objective and abs(reached.objective - new.objective) > SAME_OBJECTIVE
    return reached if is_apart or not is_same else None


def _steps(
    old: Assessment, legs: Sequence[Leg], fits: Sequence[Assessment | Failure], new: Assessment
) -> Iterator[BridgeStep]:
    titles = (OLD, *(leg.title for leg in legs), NEW)
    details = ((), *(tuple(d for one in leg.changes for d in one.details) for leg in legs), ())
    before: dict[str, Any] = {}
    for title, own, fit in zip(titles, details, (old, *fits, new), strict=True):
        if isinstance(fit, Failure):
            yield BridgeStep(title, failure=fit.problem, details=own)
            continue
        figures = figures_of(fit)
        shares = {
            f"{name}_change": figures[name] / before[name] - 1
            for name in QUANTITIES
            if before.get(name) and figures.get(name) is not None
        }
        mmb = tuple(YearEstimate(one.year, one.value) for one in fit.mmb)
        yield BridgeStep(
            title, **figures, **shares, converged=fit.converged, details=own, mmb_by_year=mmb
        )
        before = figures if fit.converged else before


def _about_minima(reached: Assessment, new: Assessment, by_objective: bool) -> Finding:
    message = (
        f"From {OLD}'s estimates, {NEW} has an objective of {reached.objective:,.3f}, and from its "
        f"own starts {new.objective:,.3f}. The last step is the difference between those two fits, "
        "and no change of data or settings."
    )
    was, now = (figures_of(one).get("ofl") or 0.0 for one in (reached, new))
    is_better = by_objective and new.objective - reached.objective > HARDLY_APART
    is_plausible = not (reached.serious_findings or any(one.doubt for one in reached.minima))
    if is_better and is_plausible and not math.isclose(was, now, rel_tol=_MATERIAL):
        advice = f" Assess {NEW} again with {OLD}'s result as --start."
        return Finding("better_minimum", "serious", message + advice)
    return Finding("another_minimum", "doubt", message)


def _about_fits(
    old: Assessment, legs: Sequence[Leg], fits: Sequence[Assessment | Failure], new: Assessment
) -> Iterator[Finding]:
    for leg, fit in zip(legs, fits, strict=True):
        if isinstance(fit, Failure) or not fit.converged:
            how = f"failed ({fit.problem})" if isinstance(fit, Failure) else "did not converge"
            message = f'The step "{leg.title}" {how}, so its effect is counted in the next.'
            own = leg.changes[0]
            yield Finding(NOT_FITTED, "doubt", message, own.table, own.series, own.year)
    # What was wrong with OLD is not wrong with today's advice, unless NEW has it too.
    yield from (replace(one, severity="doubt").about(OLD) for one in old.serious_findings)
    known = {(one.code, one.table, one.series) for one in old.findings}
    for one in new.findings:
        if one.severity == "doubt" and (one.code, one.table, one.series) not in known:
            yield one.about(NEW)
    if old.simulated or new.simulated:
        message = "Some data are simulated, so this is a demonstration and not advice."
        yield Finding(SIMULATED_DATA, "note", message)


def _about_order(years: int) -> Iterator[Finding]:
    if years < 0:
        message = f"{NEW} ends before {OLD} does, so the steps undo changes. Were the two swapped?"
        yield Finding("new_is_earlier", "doubt", message)
