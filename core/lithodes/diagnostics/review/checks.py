"""A line of the checklist for each diagnostic. The limits are rules of thumb, not tests."""

from lithodes.diagnostics.jitter.results import Jitter
from lithodes.diagnostics.posterior.results import Posterior
from lithodes.diagnostics.profile.results import Profile
from lithodes.diagnostics.residuals.results import Residuals
from lithodes.diagnostics.retro.results import Retrospective
from lithodes.diagnostics.reweighting.results import Reweighting
from lithodes.diagnostics.self_test.results import SelfTest
from lithodes.results import Assessment, listed

Judgement = tuple[bool, str]
"""Whether all is well, and what was found."""

_RHO_RANGE = (-0.15, 0.20)
_MOST_WEIGHT_RATIO = 2.0
_MOST_CHANGE = 0.05


def _known(value: float | None, form: str, unknown: str = "unknown") -> str:
    return unknown if value is None else format(value, form)


def of_fit(base: Assessment) -> Judgement:
    verdict = base.verdict
    doubts = {
        "Did NOT converge.": not base.converged,
        "The Hessian is not positive definite.": not verdict.hessian_positive_definite,
        f"On a bound: {listed(verdict.on_bound)}.": bool(verdict.on_bound),
        f"Not identified: {listed(verdict.not_identified)}.": bool(verdict.not_identified),
    }
    found = [doubt for doubt, applies in doubts.items() if applies]
    return not found, " ".join([*found, f"The largest gradient is {base.max_gradient:.1e}."])


def of_residuals(found: Residuals) -> Judgement:
    # Catches are given small CVs to pin F down, so theirs say nothing of the model.
    judged = [(one, one.one_step_ahead) for one in found.series if one.table != "catch"]
    outside = [
        f"{series.table}.{series.series} ({osa.sdnr:.2f})"
        for series, osa in judged
        if osa and not osa.is_in_range
    ]
    if outside:
        return False, f"The SD of the OSA residuals is outside its 95% range: {listed(outside)}."
    return True, "Apart from catches, every SD of OSA residuals is within its 95% range."


def of_weights(found: Reweighting) -> Judgement:
    ratios = [w.weight / w.base_weight for w in found.weights if w.reweighted and w.base_weight]
    if not ratios:
        return False, "No series could be reweighted."
    before, after = found.base.advice, found.reweighted.advice
    if before and after and before.ofl:
        name, change = "the OFL", after.ofl / before.ofl - 1
    else:
        name, change = "MMB", found.reweighted.mmb[-1].value / found.base.mmb[-1].value - 1
    is_near = min(ratios) >= 1 / _MOST_WEIGHT_RATIO and max(ratios) <= _MOST_WEIGHT_RATIO
    is_sound = found.converged and not any(one.is_serious for one in found.own_findings)
    return is_sound and is_near and abs(change) <= _MOST_CHANGE, (
        f"The weights {'settle' if found.converged else 'do NOT settle, and end'} at "
        f"{min(ratios):.2f} to {max(ratios):.2f} times the stock's, which changes {name} by "
        f"{change:+.1%}."
    )


def of_retro(found: Retrospective) -> Judgement:
    rho, converged = found.mohns_rho, sum(one.converged for one in found.peels)
    is_small = rho is not None and _RHO_RANGE[0] <= rho <= _RHO_RANGE[1]
    return is_small and converged == len(found.peels), (
        f"Mohn's rho is {_known(rho, '.3f')}. {converged} of {len(found.peels)} peels converged."
    )


def of_jitter(found: Jitter) -> Judgement:
    back = sum(one.count for one in found.minima if one.is_base)
    others = sum(not one.is_base for one in found.minima)
    lead = found.caution or "A BETTER fit than the base was found."
    is_doubted = any(one.severity != "note" for one in found.own_findings)
    return not (found.found_better or is_doubted), (
        f"{back} of {len(found.runs)} runs reached the base fit. Other minima: {others}. {lead}"
    )


def of_profile(found: Profile) -> Judgement:
    ends = [_known(one, ",.5g", "an open end") for one in (found.lower, found.upper)]
    is_inside = None not in (found.lower, found.upper) and (
        (found.lower or 0.0) <= found.base_value <= (found.upper or 0.0)
    )
    return is_inside and not (found.found_better or found.own_findings), (
        f"The base fit has {found.base_value:,.5g}. The best is {found.best_value:,.5g}, with a "
        f"95% interval from {ends[0]} to {ends[1]}."
        + (" A BETTER fit than the base was found." if found.found_better else "")
    )


def of_self_test(found: SelfTest) -> Judgement:
    last = found.quantities[-1]
    return all(one.severity == "note" for one in found.own_findings), (
        f"In {last.runs} refits to simulated data, {last.name.upper()} has a bias of "
        f"{_known(last.relative_bias, '+.1%')} and a coverage of {_known(last.coverage, '.0%')}."
    )


def of_posterior(found: Posterior) -> Judgement:
    return found.mixed and not found.divergences, (
        f"The chains {'mixed' if found.mixed else 'did NOT mix'}: largest R-hat "
        f"{_known(found.max_r_hat, '.3f')}, least effective size "
        f"{_known(found.min_ess_bulk, ',.0f')}, divergences {found.divergences:,}."
    )
