"""Sets of parameters for the paths, each with its reference points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lithodes.advice.ofl import AdviceModel, advice_at
from lithodes.assessment.future.centring import Centring
from lithodes.assessment.length_based import FittedStock
from lithodes.errors import NoAdviceError
from lithodes.fitting.fit import Fit
from lithodes.maths import Array
from lithodes.results import Finding
from lithodes.stocks.length_based.advice import AdviceSettings

_PAIRS_IN_A_ROUND = 250
_MAX_ROUNDS = 200


@dataclass(frozen=True)
class Draws:
    parameters: Array
    """Draws by parameters."""
    f_msy: Array
    b_msy: Array
    findings: tuple[Finding, ...]


def _spread_of_identified(fit: Fit) -> Array:
    """Conditional on the parameters that the data leave open, whose draws would mean nothing."""
    held = fit.spread[np.isin(fit.space.names, fit.verdict.not_identified)]
    if not held.size:
        return fit.spread
    spread: Array = fit.spread - fit.spread @ np.linalg.pinv(held) @ held
    return spread


def _within_bounds(fit: Fit, count: int, random: np.random.Generator) -> Array:
    """Draws that cross a bound are drawn again.

    Moving them back to it would part a mean F from its deviations, of which the data know only
    the sum.
    """
    spread, found = _spread_of_identified(fit), []
    for _ in range(_MAX_ROUNDS):
        steps = random.standard_normal((_PAIRS_IN_A_ROUND, spread.shape[1])) @ spread.T
        # Mirrored pairs keep a small number of draws centred on the estimates.
        for x in fit.point.x + np.stack([steps, -steps], axis=1).reshape(-1, len(spread)):
            if (x >= fit.space.lower).all() and (x <= fit.space.upper).all():
                found.append(x)
        if len(found) >= count:
            return np.array(found[:count])
    raise NoAdviceError(
        f"only {len(found)} of {2 * _PAIRS_IN_A_ROUND * _MAX_ROUNDS:,} draws of the parameters are "
        "within their bounds; ask for fewer draws, or fix those that are close to a bound"
    )


def draws_of(
    fitted: FittedStock,
    rules: AdviceSettings,
    count: int,
    random: np.random.Generator,
    centre: bool,
) -> Draws:
    """At even steps through the draws of MCMC, or from the normal approximation to the fit.

    Only the approximation is centred: a posterior's median is a result, wherever it lies.
    """
    fit, sampled, findings = fitted.fit, fitted.sampled, []
    if sampled is not None:
        chosen = np.linspace(0, len(sampled) - 1, min(count, len(sampled))).round().astype(int)
        candidates = sampled[chosen]
    elif count and fit.converged:
        candidates = _within_bounds(fit, count, random)
        if fit.verdict.on_bound or fit.verdict.not_identified:
            message = "Parameters on a bound or not identified keep their estimates."
            findings.append(Finding("parameters_held", "doubt", message))
    else:
        return _at_estimates(fitted, were_asked=count > 0)
    advice = AdviceModel(fitted.model.history, rules)
    kept, values = _with_advice(candidates, advice)
    if centre and sampled is None:
        centring = Centring(fitted, advice, _spread_of_identified(fit))
        kept, values = _with_advice(centring.centred(kept, values), advice)
    if lost := len(candidates) - len(kept):
        message = f"{lost} of {len(candidates)} draws had no reference points and were left out."
        findings.append(Finding("draws_left_out", "doubt", message))
    f_msy, b_msy = (np.array([one[name] for one in values]) for name in ("f_msy", "b_msy"))
    return Draws(kept, f_msy, b_msy, tuple(findings))


def _at_estimates(fitted: FittedStock, were_asked: bool) -> Draws:
    """The advice has their reference points, which are slow to record again."""
    advice = fitted.result.advice
    assert advice
    message = "Every path has the same parameters, because the fit is not at a minimum."
    findings = (Finding("parameters_not_drawn", "doubt", message),) if were_asked else ()
    f_msy, b_msy = np.array([advice.f_msy]), np.array([advice.b_msy])
    return Draws(fitted.fit.point.x[None, :], f_msy, b_msy, findings)


def _with_advice(candidates: Array, advice: AdviceModel) -> tuple[Array, list[dict[Any, float]]]:
    """The draws that have reference points, and the advice at each."""
    kept, values = [], []
    for x in candidates:
        if found := advice_at(advice, x):
            values.append(found)
            kept.append(x)
    if not kept:
        raise NoAdviceError("no draw of the parameters has reference points")
    return np.array(kept), values
