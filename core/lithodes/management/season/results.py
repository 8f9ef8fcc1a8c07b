"""What `unfinished_season` returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.management.results import Tac
from lithodes.results import YEAR, Assessment, Column, HasFindings, Result, Step, Table
from lithodes.results.advice import STEP_COLUMNS
from lithodes.results.stacking import by_title, prefixed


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
    """When the TAC was or will be reached. None if a measured pace puts it over a year away."""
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

    @property
    def title(self) -> str:
        return self.assessment.stock

    @property
    def is_simulated(self) -> bool:
        return self.assessment.simulated

    def tidy(self) -> Iterator[Table]:
        each = [vars(one) | {"stock": name} for name, one in by_title(self.fisheries).items()]
        yield Table.of(
            "progress",
            "Each fishery's catch to date. It is blank where the service masks it.",
            each,
            stock=Column("Stock"),
            year=YEAR,
            as_of=Column(
                "As of",
                of="progress.as_of",
                type="date",
                about="The day to which the landings are complete.",
            ),
            tac_lb=Column(
                "TAC", "lb", ",.0f", "progress.tac_lb", about="This season's total allowable catch."
            ),
            landed_lb=Column(
                "Landed", "lb", ",.0f", "progress.landed_lb", about="The catch to date."
            ),
            share_of_tac=Column(
                "Share of the TAC",
                "",
                ".1%",
                "progress.share_of_tac",
                about="The catch to date over the TAC.",
            ),
            remaining_lb=Column(
                "Remaining", "lb", ",.0f", "progress.remaining_lb", about="What is left of the TAC."
            ),
            lb_per_day=Column(
                "Pace",
                "lb a day",
                ",.0f",
                "progress.lb_per_day",
                about="The catch over recent days.",
            ),
            finishing_date=Column(
                "TAC reached",
                of="progress.finishing_date",
                type="date",
                about="When the TAC was reached, or will be at that pace.",
            ),
        )
        yield from self.assessment.tidy()
        yield Table.of(
            "season_steps",
            "From the data to date to the rows of catch that the model was given.",
            (one | vars(step) for one in each for step in one["steps"]),
            stock=Column("Stock"),
            **STEP_COLUMNS,
        )
        yield from prefixed("tac", self.tac.tidy())

    def further(self) -> Iterator[Table]:
        return self.assessment.further()
