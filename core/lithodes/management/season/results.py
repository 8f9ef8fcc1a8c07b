"""What `unfinished_season` returns."""

from dataclasses import dataclass

from lithodes.management.results import Tac
from lithodes.results import Assessment, HasFindings, Result, Step


@dataclass(frozen=True)
class Progress(HasFindings):
    """Dates are written as 2025-01-31."""

    as_of: str
    tac_lb: float
    landed_lb: float
    share_of_tac: float
    remaining_lb: float
    lb_per_day: float
    """Over recent days."""
    finishing_date: str | None
    """When the TAC was or will be reached. None if, at this pace, it is over a year away."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Fishery:
    """One area's season."""

    stock: str
    year: int
    progress: Progress
    steps: tuple[Step, ...]
    """From the data to date to the rows of catch that the model was given."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Season(Result):
    fisheries: tuple[Fishery, ...]
    assessment: Assessment
    tac: Tac
    """For the season after this one."""
    warnings: tuple[str, ...] = ()
