"""Reasons not to take a set of weights at its word."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lithodes.assessment.fits.samples import SampledSeries
from lithodes.assessment.length_based import FittedStock
from lithodes.diagnostics.refits import SAME_OBJECTIVE, Refitter
from lithodes.diagnostics.reweighting.results import ReweightSettings, Round, SeriesWeight
from lithodes.diagnostics.reweighting.rounds import WEIGHT_LIMITS
from lithodes.results import Assessment, Case, Finding, about_cases

_TABLE = "compositions"
_FEW_SAMPLES = 10
_NEARLY = 0.99


def about_the_outcome(
    settled: bool, last: Round, final: Assessment, left: Mapping[str, str]
) -> Iterator[Finding]:
    """`left` says why some series were not reweighted."""
    if not settled:
        changes = {o.series: o.suggested / o.weight - 1 for o in last.weights if o.suggested}
        name = max(changes, key=lambda name: abs(changes[name]))
        message = (
            f"The weights had not settled by round {last.round}: that of {name} would still change "
            f"by {changes[name]:+.2%}. Allow more rounds, or set a largest weight."
        )
        yield Finding("weights_not_settled", "doubt", message, _TABLE, name)
    if not final.converged:
        yield Finding("reweighted_not_converged", "serious", "The reweighted fit did not converge.")
    for name, why in left.items():
        yield Finding("not_reweighted", "note", f"{name} is left as it was: {why}.", _TABLE, name)


def from_own_starts(final: FittedStock, printed: Sequence[str]) -> Iterator[Finding]:
    """The rounds go from fit to fit, but an author who sets the weights will start afresh.

    The `printed` parameters have their estimates as their starts in the new settings.
    """
    space, refitter = final.model.space, Refitter(final.model)
    start = np.where([name in printed for name in space.names], final.fit.point.x, space.start)
    try:
        fresh = refitter.summary(refitter.fit(start))
    except ArithmeticError as failure:
        message = f"These weights cannot be fitted from the stock's own starting values: {failure}."
        yield Finding("weights_need_starts", "doubt", message)
        return
    rise = fresh.objective - final.result.objective
    if abs(rise) <= SAME_OBJECTIVE:
        return
    unit = final.result.biomass_unit
    found = (
        "In one descent from the stock's own starts, these weights give a fit with an objective "
        f"{'higher' if rise > 0 else 'lower'} by {abs(rise):,.4g}"
        + ("" if fresh.ofl is None else f" and an OFL of {fresh.ofl:,.6g} {unit}")
    )
    if rise > 0:
        message = f"{found}. To repeat the reweighted fit, start from its parameters."
        yield Finding("weights_need_starts", "doubt", message)
    else:
        remedy = "Set the weights and reweight again."
        message = f"THE REWEIGHTED FIT IS NOT THE BEST. {found}. {remedy}"
        yield Finding("better_reweighted_minimum", "serious", message)


def doubts(
    settings: ReweightSettings,
    chosen: Sequence[SampledSeries],
    weights: Sequence[SeriesWeight],
    rounds: Sequence[Round],
) -> Iterator[Finding]:
    changed = [one for one in weights if one.reweighted]
    tuned = [one for one in changed if one.log_theta is None]
    is_francis = settings.method.startswith("francis")
    lowest, highest = WEIGHT_LIMITS
    lead = "The fit did not converge in these rounds"
    failed = (str(one.round) for one in rounds if not one.converged)
    yield from about_cases("refits_not_converged", "doubt", lead, failed)
    lead = "These weights ran to a limit, so the method has no answer for them"
    cases = (_case(o.series) for o in tuned if not lowest / _NEARLY < o.weight < highest * _NEARLY)
    yield from about_cases("weight_at_limit", "doubt", lead, cases)
    lead = "The method suggests nothing for these, whose fit leaves no spread to measure"
    cases = (_case(one.series) for one in rounds[-1].weights if tuned and one.suggested is None)
    yield from about_cases("no_weight_suggested", "doubt", lead, cases)
    lead = f"A Francis weight from fewer than {_FEW_SAMPLES} samples is very uncertain"
    cases = (_case(o.series, o.samples) for o in tuned if is_francis and o.samples < _FEW_SAMPLES)
    yield from about_cases("weight_from_few_samples", "doubt", lead, cases)
    lead = "These effective sample sizes are above the input ones"
    cases = (_case(one.series) for one in tuned if one.weight * _NEARLY > 1)
    yield from about_cases("weight_above_one", "doubt", lead, cases)
    lead = "The Dirichlet-multinomial cannot raise a sample size, and these stay at the input ones"
    cases = (_case(o.series) for o in changed if o.log_theta is not None and o.weight > _NEARLY)
    yield from about_cases("weight_capped_at_one", "doubt", lead, cases)
    lead = "A series' own weight also multiplies its likelihood, and is not tuned"
    cases = (_case(one.name, one.settings.weight) for one in chosen if one.settings.weight != 1)
    yield from about_cases("own_weight_not_tuned", "note", lead, cases)
    lead = "These likelihoods do not state their distribution, and are taken as multinomial"
    cases = (_case(one.name) for one in chosen if one.is_assumed)
    yield from about_cases("distribution_assumed", "note", lead, cases)


def _case(series: str, figure: float | None = None) -> Case:
    return Case(series if figure is None else f"{series} ({figure:g})", _TABLE, series)
