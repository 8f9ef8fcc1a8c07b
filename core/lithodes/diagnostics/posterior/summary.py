"""Turns a stock's chains into its posterior."""

from collections.abc import Iterator, Sequence

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.diagnostics.posterior.chains import ADVICE, StockChain
from lithodes.diagnostics.posterior.marginals import marginal
from lithodes.diagnostics.posterior.priors import doubts_about_priors, notes_on_priors
from lithodes.diagnostics.posterior.results import (
    Chain,
    Marginal,
    Posterior,
    PosteriorAdvice,
    YearMarginal,
)
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.diagnostics.posterior.verdict import (
    doubts_about_chains,
    not_mixed,
    why_not_mixed,
)
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.results import Finding


def summarize(
    fitted: FittedStock,
    settings: McmcSettings,
    chains: Sequence[Chain],
    finished: Sequence[StockChain],
) -> Posterior:
    """Everything but the projection."""
    parameters = _parameters(fitted, finished, settings.parameter_draws) if finished else ()
    mmb = _mmb(fitted, finished) if finished else ()
    advice = _advice(fitted, finished)
    results = [getattr(advice, name) for name in ADVICE] if advice else []
    results += [one.distribution for one in mmb]
    why = why_not_mixed(chains, parameters, results)

    def each(field: str) -> list[float]:
        values = (getattr(one, field) for one in (*parameters, *results))
        return [value for value in values if value is not None]

    draws = sum(one.draws for one in chains)
    return Posterior(
        base=fitted.result,
        seed=settings.seed,
        warmup=settings.warmup,
        draws=draws,
        mixed=why is None,
        max_r_hat=max(each("r_hat"), default=None),
        min_ess_bulk=min(each("ess_bulk"), default=None),
        min_ess_tail=min(each("ess_tail"), default=None),
        divergences=sum(one.divergences for one in chains),
        chains=tuple(chains),
        advice=advice,
        mmb=mmb,
        parameters=parameters,
        projection=None,
        findings=(
            *([not_mixed(why)] if why else []),
            *doubts_about_priors(fitted.model, fitted.fit),
            *doubts_about_chains(chains, [] if why else results, settings),
            *_doubts_about_advice(fitted, advice, draws),
        ),
        notes=tuple(notes_on_priors(fitted.model)),
    )


def _parameters(
    fitted: FittedStock, finished: Sequence[StockChain], keep: bool
) -> tuple[Marginal, ...]:
    with np.errstate(over="ignore"):
        natural = [fitted.model.space.natural(one.parameters) for one in finished]
    return tuple(
        marginal(one.name, one.value, [draws[:, at] for draws in natural], keep)
        for at, one in enumerate(fitted.result.parameters)
    )


def _mmb(fitted: FittedStock, finished: Sequence[StockChain]) -> tuple[YearMarginal, ...]:
    return tuple(
        YearMarginal(
            one.year,
            marginal(f"mmb[{one.year}]", one.value, [chain.mmb[:, at] for chain in finished]),
        )
        for at, one in enumerate(fitted.result.mmb)
    )


def _advice(fitted: FittedStock, finished: Sequence[StockChain]) -> PosteriorAdvice | None:
    settings, base = fitted.model.stock.settings, fitted.result.advice
    has_advice = [~np.isnan(one.advice).any(axis=1) for one in finished]
    if settings.advice is None or not np.any(has_advice):
        return None
    found = {
        name: marginal(
            name, getattr(base, name, None), [one.advice[:, at] for one in finished], keep=True
        )
        for at, name in enumerate(ADVICE)
    }
    last_mmb = np.concatenate([one.mmb[:, -1] for one in finished])[np.concatenate(has_advice)]
    msst, ofls = MSST_SHARE_OF_B_MSY * np.array(found["b_msy"].draws), np.array(found["ofl"].draws)
    is_under = np.less_equal if settings.management.overfished_at_msst else np.less
    return PosteriorAdvice(
        year=settings.years[-1] + 1,
        **found,
        p_overfished=float(is_under(last_mmb, msst).mean()),
        p_below_msst=float(is_under(found["mmb"].draws, msst).mean()),
        p_star=getattr(settings.advice.max_abc, "p_star", None),
        max_abc=settings.advice.max_abc.abc_from_draws(ofls),
        abc=settings.advice.abc.abc_from_draws(ofls),
    )


def _doubts_about_advice(
    fitted: FittedStock, advice: PosteriorAdvice | None, draws: int
) -> Iterator[Finding]:
    if not fitted.result.converged:
        yield Finding(
            "base_not_converged",
            "serious",
            "The base fit did not converge, so the chains may have begun far from the best fit.",
        )
    lost = draws - (len(advice.ofl.draws) if advice else 0)
    if lost and fitted.model.stock.settings.advice:
        yield Finding(
            "draws_without_advice",
            "doubt",
            f"{lost:,} of {draws:,} draws have no reference points. The advice leaves them out, "
            "and is biased if they are many.",
        )
    if advice is None or advice.max_abc is None:
        return
    if advice.abc is not None and advice.abc > advice.max_abc:
        message = "The ABC from the draws is above the maximum that P* allows."
        yield Finding("abc_above_maximum", "doubt", message)
    if advice.ofl.estimate is not None and advice.max_abc > advice.ofl.estimate:
        yield Finding(
            "abc_above_base_ofl",
            "doubt",
            f"The P* ABC from the draws, {advice.max_abc:,.5g}, is above the base fit's OFL, "
            f"{advice.ofl.estimate:,.5g}. Use it only with the OFL from the draws.",
        )
