"""What `reweight` takes and returns. A weight multiplies a series' input sample sizes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from lithodes.diagnostics.result import Diagnostic
from lithodes.kinds.settings import Positive, Settings
from lithodes.results import Assessment, Result


class ReweightSettings(Settings):
    method: Literal["francis", "francis_unbiased", "harmonic_mean", "dirichlet_multinomial"] = (
        "francis"
    )
    series: tuple[str, ...] = ()
    """The compositions to reweight. The default is all that can be."""
    tolerance: Annotated[float, Field(ge=1e-5, le=0.5)] = 0.001
    """The weights have settled when none would change by more than this share."""
    max_rounds: Annotated[int, Field(ge=1, le=200)] = 50
    max_weight: Positive | None = None


@dataclass(frozen=True)
class RoundWeight:
    series: str
    weight: float
    """In this round's fit: the sum of the effective sample sizes over that of the input ones."""
    suggested: float | None
    """What the method makes of this round's fit."""


@dataclass(frozen=True)
class Round:
    round: int
    """Round 0 is the base fit."""
    weights: tuple[RoundWeight, ...]
    converged: bool
    objective: float
    """Other weights make another objective, so a lower one is not a better fit."""
    mmb: float
    """In the last fitted year."""
    ofl: float | None


@dataclass(frozen=True)
class SeriesWeight:
    series: str
    reweighted: bool
    """False for a series that was left as it was."""
    samples: int
    base_weight: float
    weight: float
    sample_size_factor: float
    """The setting that gives this weight, which is lambda in GMACS."""
    mean_input_sample_size: float
    mean_effective_sample_size: float
    log_theta: float | None = None
    """Of a Dirichlet-multinomial."""
    log_theta_se: float | None = None


@dataclass(frozen=True)
class Reweighting(Diagnostic):
    method: str
    converged: bool
    """The weights settled, and the fit with them converged."""
    weights: tuple[SeriesWeight, ...]
    rounds: tuple[Round, ...]
    reweighted: Assessment
    """The fit with the last weights."""
    stock_toml: str
    """The settings that give `reweighted`."""
    gmacs_control: str
    """The same as lines of a GMACS control file. Empty for a stock that did not come from one."""
    warnings: tuple[str, ...] = ()

    def holds(self) -> Iterable[tuple[str, Result]]:
        return [*super().holds(), ("Reweighted", self.reweighted)]
