"""What MCMC returns. Field names are those of the JSON output and of the RPC messages."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lithodes.diagnostics.posterior import tables
from lithodes.diagnostics.result import Diagnostic
from lithodes.management.projection.results import Projection
from lithodes.results import Result, Table
from lithodes.results.stacking import prefixed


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
        yield from tables.distributions(self)
        yield from tables.sampling(self)
        yield from prefixed("projection", self.projection.tidy() if self.projection else ())
