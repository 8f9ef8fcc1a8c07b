"""Reasons not to take a set of weights at its word."""

from collections.abc import Iterator, Sequence

import numpy as np

from lithodes.assessment.fits.samples import SampledSeries
from lithodes.assessment.length_based import FittedStock
from lithodes.diagnostics.refits import SAME_OBJECTIVE, Refitter
from lithodes.diagnostics.reweighting.results import ReweightSettings, Round, SeriesWeight
from lithodes.diagnostics.reweighting.rounds import WEIGHT_LIMITS

_FEW_SAMPLES = 10
_NEARLY = 0.99


def unsettled(last: Round) -> str:
    changes = {one.series: one.suggested / one.weight - 1 for one in last.weights if one.suggested}
    name = max(changes, key=lambda name: abs(changes[name]))
    return (
        f"The weights had not settled by round {last.round}: that of {name} would still change by "
        f"{changes[name]:+.2%}. Allow more rounds, or set a largest weight."
    )


def from_own_starts(final: FittedStock, printed: Sequence[str]) -> Iterator[str]:
    """The rounds go from fit to fit, but an author who sets the weights will start afresh.

    The `printed` parameters have their estimates as their starts in the new settings.
    """
    space, refitter = final.model.space, Refitter(final.model)
    start = np.where([name in printed for name in space.names], final.fit.point.x, space.start)
    try:
        fresh = refitter.summary(refitter.fit(start))
    except ArithmeticError as failure:
        yield f"These weights cannot be fitted from the stock's own starting values: {failure}."
        return
    rise = fresh.objective - final.result.objective
    if abs(rise) <= SAME_OBJECTIVE:
        return
    unit = final.result.biomass_unit
    found = (
        "From the stock's own starting values, these weights give another fit, with an objective "
        f"{'higher' if rise > 0 else 'lower'} by {abs(rise):,.4g}"
        + ("" if fresh.ofl is None else f" and an OFL of {fresh.ofl:,.6g} {unit}")
    )
    if rise > 0:
        yield f"{found}. To repeat the reweighted fit, start from its parameters."
    else:
        yield f"THE REWEIGHTED FIT IS NOT THE BEST. {found}. Set the weights and reweight again."


def doubts(
    settings: ReweightSettings,
    chosen: Sequence[SampledSeries],
    weights: Sequence[SeriesWeight],
    rounds: Sequence[Round],
) -> Iterator[str]:
    changed = [one for one in weights if one.reweighted]
    tuned = [one for one in changed if one.log_theta is None]
    is_francis = settings.method.startswith("francis")
    lowest, highest = WEIGHT_LIMITS
    remarks = {
        "The fit did not converge in these rounds": [
            str(one.round) for one in rounds if not one.converged
        ],
        "These weights ran to a limit, so the method has no answer for them": [
            one.series for one in tuned if not lowest / _NEARLY < one.weight < highest * _NEARLY
        ],
        "The method suggests nothing for these, whose fit leaves no spread to measure": [
            one.series for one in rounds[-1].weights if tuned and one.suggested is None
        ],
        f"A Francis weight from fewer than {_FEW_SAMPLES} samples is very uncertain": [
            f"{one.series} ({one.samples})"
            for one in tuned
            if is_francis and one.samples < _FEW_SAMPLES
        ],
        "These effective sample sizes are above the input ones": [
            one.series for one in tuned if one.weight * _NEARLY > 1
        ],
        "The Dirichlet-multinomial cannot raise a sample size, and these stay at the input ones": [
            one.series for one in changed if one.log_theta is not None and one.weight > _NEARLY
        ],
        "A series' own weight also multiplies its likelihood, and is not tuned": [
            f"{one.name} ({one.settings.weight:g})" for one in chosen if one.settings.weight != 1
        ],
        "These likelihoods do not state their distribution, and are taken as multinomial": [
            one.name for one in chosen if one.is_assumed
        ],
    }
    yield from (f"{remark}: {', '.join(names)}." for remark, names in remarks.items() if names)
