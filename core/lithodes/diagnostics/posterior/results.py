"""What MCMC returns. Field names are those of the JSON output and of the RPC messages."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from lithodes.diagnostics.columns import FAILURE, SEED, quantities, unit_of
from lithodes.diagnostics.result import Diagnostic
from lithodes.management.projection.results import Projection
from lithodes.results import YEAR, Column, Result, Table
from lithodes.results.stacking import prefixed

QUANTILES = {
    **{"q025": "2.5%", "q05": "5%", "q25": "25%", "median": "Median"},
    **{"q75": "75%", "q95": "95%", "q975": "97.5%"},
}
_ADVICE = ("ofl", "mmb", "b_msy", "status", "f_ofl")


@dataclass(frozen=True)
class Marginal:
    """One quantity's distribution, with quantiles by their percentage, and how well it mixed."""

    name: str
    estimate: float | None
    """In the base fit."""
    mean: float
    sd: float
    q025: float
    q05: float
    q25: float
    median: float
    q75: float
    q95: float
    q975: float
    r_hat: float | None
    """Rank-normalized and split. Like the effective sizes, None for what does not vary."""
    ess_bulk: float | None
    ess_tail: float | None
    draws: tuple[float, ...] = ()
    """One finished chain after another, each in order."""


@dataclass(frozen=True)
class YearMarginal:
    year: int
    distribution: Marginal


@dataclass(frozen=True)
class PosteriorAdvice:
    """Each draw has its own reference points. The distributions hold their draws."""

    year: int
    mmb: Marginal
    """At mating in that year, after fishing at F_OFL."""
    b_msy: Marginal
    status: Marginal
    f_ofl: Marginal
    ofl: Marginal
    p_overfished: float
    """The chance that MMB was under MSST in the last fitted year."""
    p_below_msst: float
    """The same for the year of the advice."""
    p_star: float | None
    max_abc: float | None
    """By P*: the catch that has that chance of being above the OFL."""
    abc: float | None
    """By the stock's own rule. A buffer is taken from the median OFL."""


@dataclass(frozen=True)
class Chain:
    """The counts leave out the warm-up, except for `gradients`."""

    chain: int
    """From one."""
    failure: str = ""
    """Why it gave no draws."""
    draws: int = 0
    divergences: int = 0
    at_max_depth: int = 0
    step_size: float | None = None
    gradients: int = 0
    divergent_draws: tuple[int, ...] = ()
    """Their numbers within the chain, from one."""


@dataclass(frozen=True)
class Posterior(Diagnostic):
    seed: int
    warmup: int
    draws: int
    """In all finished chains together."""
    mixed: bool
    """The chains agree on every parameter and result. If not, use nothing here."""
    max_r_hat: float | None
    min_ess_bulk: float | None
    min_ess_tail: float | None
    divergences: int
    chains: tuple[Chain, ...]
    advice: PosteriorAdvice | None
    mmb: tuple[YearMarginal, ...]
    parameters: tuple[Marginal, ...]
    """In natural units. They hold their draws only if that was asked for."""
    projection: Projection | None
    warnings: tuple[str, ...] = ()
    """About the sampling. Of the base fit's, only the serious ones are here."""
    notes: tuple[str, ...] = ()

    def holds(self) -> Iterable[tuple[str, Result]]:
        return [*super().holds(), *([("", self.projection)] if self.projection else [])]

    def tidy(self) -> Iterator[Table]:
        yield from _distributions(self)
        yield from _sampling(self)
        yield from prefixed("projection", self.projection.tidy() if self.projection else ())


def _marginal(unit: str = "") -> dict[str, Column]:
    labels = {"mean": "Mean", "sd": "SD", **QUANTILES}
    return {
        "estimate": Column("Base fit", unit, 4, about="The estimate of the base fit."),
        **{name: Column(label, unit, 4) for name, label in labels.items()},
        "r_hat": Column(
            "R-hat", form=".3f", about="How far the chains disagree. It should be at most 1.01."
        ),
        "ess_bulk": Column(
            "Bulk ESS",
            form=",.0f",
            about="The effective number of draws for the middle of the distribution.",
        ),
        "ess_tail": Column(
            "Tail ESS", form=",.0f", about="The effective number of draws for its tails."
        ),
    }


def _distributions(found: Posterior) -> Iterator[Table]:
    unit, advice = found.base.biomass_unit, [found.advice] if found.advice else []
    yield Table.of(
        "advice",
        "The advice over the draws, each of which has its own reference points.",
        (vars(one) | vars(getattr(one, name)) for one in advice for name in _ADVICE),
        quantity=Column("Quantity", of="name"),
        year=YEAR,
        unit=Column("Unit", of=lambda one: unit_of(one["name"], unit)),
        **_marginal(),
    )
    yield Table.of(
        "abc",
        "The ABC from the draws, and the chances of MMB under MSST in the year before and in this.",
        advice,
        year=YEAR,
        **quantities(unit, "abc", "max_abc"),
        p_star=Column(
            "P*", form="g", about="The chance of overfishing that the maximum ABC allows."
        ),
        p_overfished=Column(
            "P(overfished)",
            form=".1%",
            about="The chance that MMB was under MSST in the last fitted year.",
        ),
        p_below_msst=Column("P(under MSST)", form=".1%"),
    )
    rows = (vars(one) | vars(one.distribution) for one in found.mmb)
    yield Table.of(
        "mmb",
        "The posterior distribution of MMB in each fitted year.",
        rows,
        year=YEAR,
        **_marginal(unit),
    )
    about, name = "Each parameter's posterior distribution.", Column("Parameter", of="name")
    yield Table.of("parameters", about, found.parameters, parameter=name, **_marginal())


def draw_labels(chains: Iterable[Chain]) -> Iterator[dict[str, int]]:
    for one in chains:
        divergent = set(one.divergent_draws)
        for draw in range(1, one.draws + 1):
            yield {"chain": one.chain, "draw": draw, "divergent": draw in divergent}


def _sampling(found: Posterior) -> Iterator[Table]:
    draws, divergences = (
        Column("Draws", type="integer", about="How many draws were kept."),
        Column("Divergences", type="integer", about="How many of them diverged."),
    )
    yield Table.of(
        "summary",
        "Whether the chains mixed. If they did not, use no other table.",
        [found],
        mixed=Column(
            "Mixed", type="logical", about="The chains agree on every parameter and result."
        ),
        max_r_hat=Column(
            "Largest R-hat",
            form=".4f",
            about="The worst disagreement among the chains. It should be at most 1.01.",
        ),
        min_ess_bulk=Column(
            "Least bulk ESS",
            form=",.0f",
            about="The fewest effective draws for the middle of any distribution.",
        ),
        min_ess_tail=Column(
            "Least tail ESS", form=",.0f", about="The fewest effective draws for the tails of any."
        ),
        draws=draws,
        divergences=divergences,
        warmup=Column(
            "Warm-up",
            type="integer",
            about="The draws that tuned each chain, and were thrown away.",
        ),
        seed=SEED,
    )
    yield Table.of(
        "chains",
        "How each chain ran.",
        found.chains,
        chain=Column("Chain", type="integer", about="The chain's number, from 1."),
        draws=draws,
        divergences=divergences,
        at_max_depth=Column(
            "At the depth limit",
            type="integer",
            about="How many draws were cut short at max_depth.",
        ),
        step_size=Column("Step size", form=3, about="The sampler's step, after tuning."),
        gradients=Column(
            "Gradients", type="integer", about="How many gradients it worked out, with the warm-up."
        ),
        failure=FAILURE,
    )
    each = {name: getattr(found.advice, name).draws if found.advice else () for name in _ADVICE}
    count, keys = len(each["ofl"]), ("chain", "draw", "divergent")
    unknown: Iterable[dict[str, Any]] = [dict.fromkeys(keys)] * count
    labels = draw_labels(found.chains) if count == found.draws else unknown
    yield Table.of(
        "advice_draws",
        "The advice in each draw. If some draws have none, the others' chains are not known.",
        (one | {name: each[name][at] for name in each} for at, one in enumerate(labels)),
        chain=Column("Chain", type="integer", about="The chain's number, from 1."),
        draw=Column("Draw", type="integer", about="The draw's number in its chain, from 1."),
        divergent=Column("Divergent", type="logical", about="The draw diverged."),
        **quantities(found.base.biomass_unit, *_ADVICE),
    )
