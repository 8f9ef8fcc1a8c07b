"""A length-based assessment from start to finish: record, fit, examine, advise."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import casadi as ca

from lithodes.advice.dead_catch import last_dead_catch
from lithodes.advice.ofl import AdviceModel, Advised
from lithodes.assessment.earlier_fit import about_earlier_fit
from lithodes.assessment.minima.findings import beaten_by_earlier_fit
from lithodes.assessment.minima.plausibility import implausible
from lithodes.assessment.scrutiny.length_based import doubts_about_fit
from lithodes.engine.empirical_f import empirical_f
from lithodes.engine.model import Model
from lithodes.errors import NoAdviceError
from lithodes.fitting.compiled import Compiled
from lithodes.fitting.differences import jacobian
from lithodes.fitting.fit import Fit, examine, findings_about
from lithodes.fitting.optimizer import Point, minimize
from lithodes.fitting.search.minima import PLAIN
from lithodes.kinds.outside_plugins import ON_SYMBOLS, outside_methods
from lithodes.kinds.searching import Searching
from lithodes.kinds.starts import Starts
from lithodes.maths import Array
from lithodes.results import (
    Assessment,
    Determination,
    Finding,
    FoundMinimum,
    Likelihood,
    LikelihoodTerm,
    ParameterEstimate,
    YearEstimate,
)
from lithodes.stocks.length_based.landings import has_catch_in
from lithodes.stocks.length_based.settings import LengthBasedStock


@dataclass(frozen=True)
class FittedStock:
    """A result with the model behind it, for the TAC, projections and stocks made of parts."""

    model: Model
    fit: Fit
    result: Assessment
    sampled: Array | None = None
    """MCMC's draws of the parameters, which a projection takes in place of normal ones."""


def fit_length_based(
    stock: LengthBasedStock, starts: Starts | None, fit: bool, searching: Searching | None = None
) -> FittedStock:
    model = Model(stock)
    space, settings = model.space, stock.settings
    x, about_starts = space.start_from(starts) if starts else (space.start, [])
    point, search = _evaluated(model, x), None
    if fit and searching and len(x):
        from lithodes.assessment.minima.search import StockSearch

        search = StockSearch(model, point, searching)
        point = search.point
    elif fit:
        point = minimize(model.objective, point, space.lower, space.upper)
    examined = examine(model.objective, point, space)
    adviser = AdviceModel(model.history, settings.advice) if settings.advice else None
    advised, about_advice = _advice(model, adviser, examined, fit)
    terms = model.terms(point.x)
    mmb, recruitment, empirical = _by_year(model, examined)
    last_year = settings.years[-1]
    # A year that has no catch yet must not pass the test for overfishing.
    caught = last_dead_catch(model, point.x) if has_catch_in(model.stock, last_year) else None
    result = Assessment(
        stock=settings.title,
        simulated=bool(settings.simulated),
        biomass_unit=settings.units.biomass,
        numbers_unit=settings.units.numbers,
        fitted=fit,
        converged=examined.converged,
        max_gradient=examined.max_gradient,
        objective=point.value,
        likelihood=by_component(terms),
        likelihood_terms=terms,
        verdict=examined.verdict,
        advice=advised.advice if advised else None,
        mmb=mmb,
        recruitment=recruitment,
        empirical_f=empirical,
        parameters=_parameters(examined),
        findings=(
            *settings.demonstration(),
            *findings_about(examined, fit),
            *about_advice,
            *about_starts,
            *about_earlier_fit(model, point.value if fit else None),
            *(beaten_by_earlier_fit(model, point.value) if fit and not search else ()),
        ),
        notes=settings.notes,
        determination=Determination(last_year, total_catch=caught),
    )
    findings = (*result.findings, *doubts_about_fit(model, examined, result, adviser, advised))
    result = replace(result, findings=findings)
    if fit:
        result = replace(result, minima=(_own_minimum(result),))
    if search:
        result = search.described(result, examined, adviser)
    return FittedStock(model, examined, result)


def _own_minimum(result: Assessment) -> FoundMinimum:
    advice = result.advice
    return FoundMinimum(
        objective=result.objective,
        ofl=advice.ofl if advice else None,
        b_msy=advice.b_msy if advice else None,
        reported=True,
        doubt=" ".join(one.message for one in implausible(result.findings)),
        mmb=result.mmb[-1].value,
        descents=1,
        reached_by=PLAIN,
    )


def _evaluated(model: Model, x: Array) -> Point:
    point = Point(x, *model.objective(x))
    if not point.is_finite:
        terms = [term.name for term in model.terms(x) if not math.isfinite(term.value)]
        steep = [
            name
            for name, one in zip(model.space.names, point.gradient, strict=True)
            if not math.isfinite(one)
        ]
        what = f"the value of {', '.join(terms)}" if terms else f"the gradient on {steep[0]}"
        problem = f"{what} is not finite"
        if outside := outside_methods(model.stock.settings):
            problem += f". The cause may be in {' or '.join(outside)}. {ON_SYMBOLS}"
        raise model.stock.fault("starting values", problem)
    return point


def _advice(
    model: Model, adviser: AdviceModel | None, fit: Fit, was_fitted: bool
) -> tuple[Advised | None, list[Finding]]:
    if adviser is None:
        return None, []
    try:
        advised = adviser.advise(fit)
    except NoAdviceError as failure:
        # At a true minimum the settings are to blame. Anywhere else the parameters may be.
        if fit.converged and was_fitted:
            raise model.stock.fault("advice", str(failure)) from None
        return None, [Finding("no_advice", "serious", f"No advice: {failure}.")]
    return advised, advised.findings


def by_component(terms: tuple[LikelihoodTerm, ...]) -> Likelihood:
    totals: dict[str, float] = defaultdict(float)
    for term in terms:
        totals[term.component] += term.value
    return Likelihood(**totals)


def _by_year(model: Model, fit: Fit) -> list[tuple[YearEstimate, ...]]:
    """MMB, recruitment and the empirical F, all at once since they share the years' steps."""
    history, advice = model.history, model.stock.settings.advice
    gear_of = advice.two_seasons.gear_of if advice and advice.two_seasons else None
    mmb = {year: history.mmb(year) for year in history.years}
    each = (mmb, history.recruits, empirical_f(history, gear_of))
    values = ca.vertcat(*(value for series in each for value in series.values()))
    compiled = Compiled([model.tape.symbols], values)
    errors = fit.standard_errors(jacobian(compiled, fit.point.x, fit.space.lower, fit.space.upper))
    found = zip(compiled(fit.point.x).tolist(), errors, strict=True)
    return [tuple(YearEstimate(year, *next(found)) for year in series) for series in each]


def _parameters(fit: Fit) -> tuple[ParameterEstimate, ...]:
    values = fit.space.natural(fit.point.x).tolist()
    return tuple(map(ParameterEstimate, fit.space.names, values, fit.parameter_errors()))
