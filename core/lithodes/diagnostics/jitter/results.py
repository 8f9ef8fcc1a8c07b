"""What a jitter analysis is asked, and what it returns."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.settings import Seed
from lithodes.results import HasFindings, ParameterEstimate

MAX_RUNS = 10_000


class JitterSettings(BatchSettings):
    runs: Annotated[int, Field(ge=1, le=MAX_RUNS)] = 100
    sd: Annotated[float, Field(gt=0, le=2)] = 0.1
    """A start moves by a normal draw times this, times a quarter of the way to the bound ahead."""
    seed: Seed = 0


@dataclass(frozen=True)
class JitterRun:
    run: int
    """Counted from one."""
    converged: bool = False
    objective: float | None = None
    max_gradient: float | None = None
    minimum: int | None = None
    """Which of the minima it reached, counted from one."""
    mmb: float | None = None
    """In the last fitted year."""
    b_msy: float | None = None
    ofl: float | None = None
    failure: str = ""
    """Why there is no fit at all."""


@dataclass(frozen=True)
class Minimum(HasFindings):
    objective: float
    above_base: float
    """Below zero for a better minimum than the base fit's."""
    count: int
    """The runs that reached it."""
    is_base: bool
    mmb: float
    """In the last fitted year."""
    b_msy: float | None
    ofl: float | None
    status: float | None
    differs_most: tuple[str, ...]
    """The parameters that are furthest from the base fit's, for the width of their bounds."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Jitter(Diagnostic):
    seed: int
    sd: float
    found_better: bool
    """Some run has a lower objective than the base fit, whose advice should not be used."""
    minima: tuple[Minimum, ...]
    """The best first. The base fit's is among them, even if no run reached it."""
    runs: tuple[JitterRun, ...]
    parameters: tuple[ParameterEstimate, ...]
    """Of the best fit found. They make this result, as JSON, a file for `--start`."""
    warnings: tuple[str, ...] = ()
