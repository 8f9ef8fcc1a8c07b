"""What a simulation test is asked, and what it returns. All of it comes from simulated data."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.settings import Seed

MAX_RUNS = 10_000


class SelfTestSettings(BatchSettings):
    runs: Annotated[int, Field(ge=2, le=MAX_RUNS)] = 100
    seed: Seed = 0


@dataclass(frozen=True)
class Recovery:
    """How well the refits that converged recover one true value."""

    name: str
    year: int | None
    truth: float
    runs: int
    """The refits that gave an estimate."""
    mean: float | None = None
    bias: float | None = None
    bias_se: float | None = None
    """From the limited number of runs."""
    relative_bias: float | None = None
    sd: float | None = None
    mean_se: float | None = None
    """The mean of the refits' own standard errors, to set beside `sd`."""
    lower: float | None = None
    median: float | None = None
    upper: float | None = None
    """With `lower`, holds the middle 95% of the estimates."""
    intervals: int = 0
    """The refits that gave a standard error."""
    coverage: float | None = None
    """The share of their 95% intervals, 1.96 standard errors each way, that hold the truth."""


@dataclass(frozen=True)
class SimulatedRun:
    run: int
    """Counted from one."""
    converged: bool = False
    objective: float | None = None
    max_gradient: float | None = None
    mmb: float | None = None
    """In the last fitted year."""
    b_msy: float | None = None
    ofl: float | None = None
    failure: str = ""
    """Why there is no fit at all."""


@dataclass(frozen=True)
class SelfTest(Diagnostic):
    """The base fit's estimates are the truth."""

    simulated: bool
    """Always true."""
    simulated_tables: tuple[str, ...]
    seed: int
    quantities: tuple[Recovery, ...]
    """`mmb` in the last fitted year and, with advice, `b_msy`, `status`, `f_msy` and `ofl`."""
    mmb: tuple[Recovery, ...]
    parameters: tuple[Recovery, ...]
    runs: tuple[SimulatedRun, ...]
    warnings: tuple[str, ...] = ()
