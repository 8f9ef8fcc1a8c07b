"""What `project` returns."""

from dataclasses import dataclass

from lithodes.results import Result


@dataclass(frozen=True)
class Spread:
    """The mean over paths, and quantiles by their percentage."""

    mean: float
    q05: float
    q25: float
    median: float
    q75: float
    q95: float


@dataclass(frozen=True)
class ProjectedYear:
    year: int
    mmb: Spread
    retained: Spread
    """By the directed fleets that a TAC governs."""
    dead: Spread
    """Retained catch and dead discards of every fleet."""
    f: Spread | None
    p_below_msst: float
    p_rebuilt: float
    """The chance that MMB has reached B_MSY in this or an earlier projected year."""


@dataclass(frozen=True)
class Projection(Result):
    """Each path is judged against the reference points of its own parameters."""

    stock: str
    simulated: bool
    """Some of the stock's data are simulated."""
    converged: bool
    biomass_unit: str
    policy: str
    recruitment: str
    paths: int
    seed: int
    b_msy: float
    msst: float
    approaching_overfished: bool | None
    """More than half of the paths are under MSST within two years."""
    rebuild_year: int | None
    """The first in which half of the paths have rebuilt."""
    years: tuple[ProjectedYear, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    parts: tuple["Projection", ...] = ()
