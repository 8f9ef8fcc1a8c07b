"""What a retrospective analysis is asked, and what it returns."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.results import Advice, HasFindings, YearEstimate

MAX_PEELS = 50


class RetroSettings(BatchSettings):
    peels: Annotated[int, Field(ge=1, le=MAX_PEELS)] = 10


@dataclass(frozen=True)
class Peel(HasFindings):
    """The assessment without its last years."""

    peel: int
    """How many years were taken off."""
    last_year: int
    converged: bool = False
    objective: float | None = None
    max_gradient: float | None = None
    relative_difference: float | None = None
    """Of MMB in the peel's last year, from the base fit's in that year."""
    mmb: tuple[YearEstimate, ...] = ()
    recruitment: tuple[YearEstimate, ...] = ()
    advice: Advice | None = None
    dropped: tuple[str, ...] = ()
    """The series, fleets and blocks that lie wholly in the years taken off."""
    warnings: tuple[str, ...] = ()
    """Those that the base fit does not have too."""
    failure: str = ""
    """Why there is no fit at all."""


@dataclass(frozen=True)
class Retrospective(Diagnostic):
    mohns_rho: float | None
    """The mean relative difference in MMB of the peels that converged."""
    recruitment_rho: float | None
    """The same for the last year's recruitment."""
    peels: tuple[Peel, ...]
    warnings: tuple[str, ...] = ()
