"""Whether the chains can be trusted, and what to do if not."""

from collections.abc import Iterator, Sequence

from lithodes.diagnostics.posterior.results import Chain, Marginal
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.results import Finding, about_cases, listed

MOST_R_HAT = 1.01
# Under the first, R-hat itself means little. The second steadies the quantiles.
_LEAST_ESS, _ENOUGH_ESS = 100, 400
_MANY_DIVERGENCES = 0.01
_OFTEN_AT_MAX_DEPTH = 0.05


def _under(size: int, marginals: Sequence[Marginal]) -> list[str]:
    sizes = sorted(
        (min(one.ess_bulk, one.ess_tail or 0.0), one.name)
        for one in marginals
        if one.ess_bulk is not None
    )
    return [f"{name} ({own:.0f})" for own, name in sizes if own < size]


def why_not_mixed(
    chains: Sequence[Chain], parameters: Sequence[Marginal], results: Sequence[Marginal]
) -> str | None:
    if sum(not one.failure for one in chains) < 2:
        return "Fewer than two chains finished, so there is nothing to compare."
    # A result may be the same in every draw, but an estimated parameter may not.
    if stuck := [one.name for one in parameters if one.r_hat is None]:
        return f"These did not move: {listed(stuck)}."
    every = [*results, *parameters]
    worst = sorted(((one.r_hat or 0.0, one.name) for one in every), reverse=True)
    if high := [f"{name} ({r_hat:.3f})" for r_hat, name in worst if r_hat >= MOST_R_HAT]:
        return f"R-hat is {MOST_R_HAT} or more for {listed(high)}."
    if few := _under(_LEAST_ESS, every):
        return f"The effective size is under {_LEAST_ESS} for {listed(few)}."
    return None


def not_mixed(why: str) -> Finding:
    return Finding(
        "chains_not_mixed",
        "serious",
        f"THE CHAINS HAVE NOT MIXED. Do not use these results. {why} Take more draws and a longer "
        "warm-up. If that fails, jitter for other minima, and give vague parameters priors.",
    )


def doubts_about_chains(
    chains: Sequence[Chain], results: Sequence[Marginal], settings: McmcSettings
) -> Iterator[Finding]:
    for problem in dict.fromkeys(one.failure for one in chains if one.failure):
        failed = [one.chain for one in chains if one.failure == problem]
        message = f"{len(failed)} of {len(chains)} chains failed ({listed(failed)}): {problem}."
        yield Finding("chains_failed", "doubt", message)
    draws = sum(one.draws for one in chains)
    if divergences := sum(one.divergences for one in chains):
        message = (
            f"{divergences:,} of {draws:,} draws diverged, so a part of the posterior may be "
            f"missed. Raise target_accept above {settings.target_accept:g}, and compare."
        )
        if divergences > _MANY_DIVERGENCES * draws:
            yield Finding("many_divergences", "serious", f"THE DRAWS MAY BE BIASED: {message}")
        else:
            yield Finding("divergences", "doubt", message)
    if (deep := sum(one.at_max_depth for one in chains)) > _OFTEN_AT_MAX_DEPTH * draws:
        yield Finding(
            "often_at_max_depth",
            "doubt",
            f"{deep:,} of {draws:,} draws stopped at a max_depth of {settings.max_depth}. "
            "That slows the mixing, but is no bias.",
        )
    lead = f"Quantiles are rough where the effective size is under {_ENOUGH_ESS}"
    yield from about_cases("rough_quantiles", "doubt", lead, _under(_ENOUGH_ESS, results))
