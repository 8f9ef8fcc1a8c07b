"""Every check of a length-based fit."""

from lithodes.advice.ofl import AdviceModel, Advised
from lithodes.assessment.scrutiny import misfits, strains
from lithodes.assessment.scrutiny.advice import beyond_history
from lithodes.assessment.scrutiny.influence import Influence
from lithodes.assessment.scrutiny.observations import Observations, worst_fitted
from lithodes.assessment.scrutiny.scale import disputed_scales, with_fixed_scales
from lithodes.engine.model import Model
from lithodes.fitting.fit import Fit
from lithodes.results import Assessment, Finding
from lithodes.stocks.history.as_set import management_of
from lithodes.stocks.slips.history import weightiest
from lithodes.stocks.slips.series import CatchSizes


def doubts_about_fit(
    model: Model, fit: Fit, result: Assessment, adviser: AdviceModel | None, advised: Advised | None
) -> list[Finding]:
    observations, x, settings = Observations(model), fit.point.x, model.stock.settings
    (values, samples), last = observations.at(x), settings.years[-1]
    found = [*misfits.false_catches(values), *strains.impossible_curves(model, x)]
    if not (result.fitted or fit.is_near_a_minimum):
        return found
    found += [
        *misfits.missed_values(values, last),
        *misfits.missed_series(values),
        *misfits.missed_samples(samples, last),
        *disputed_scales(model, fit, values),
        *strains.strained_bounds(fit, observations),
        *strains.absurd_f(model, x),
        *strains.absurd_recruitment(result.recruitment, fit.space, x, observations),
    ]
    if adviser and advised and advised.advice.ofl:
        influence = Influence(model, fit, adviser, advised)
        found += influence.findings(observations, values, samples)
    highest = CatchSizes(model.stock).highest
    outside = list(beyond_history(result, management_of(model.stock), highest))
    worst = worst_fitted(values, samples) if outside else None
    for one in outside:
        named = strains.traced(one, "The observation that fits worst is", worst)
        found.append(with_fixed_scales(named, model.stock))
    return weightiest(found)
