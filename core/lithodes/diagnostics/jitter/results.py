"""What a jitter analysis is asked, and what it returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from lithodes.diagnostics.columns import (
    CONVERGED,
    FAILURE,
    FINDING,
    MAX_GRADIENT,
    OBJECTIVE,
    SEED,
    best_parameters,
    quantities,
)
from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.settings import Seed
from lithodes.results import Column, HasFindings, ParameterEstimate, Table

MAX_RUNS = 10_000


class JitterSettings(BatchSettings):
    runs: Annotated[int, Field(ge=1, le=MAX_RUNS)] = 100
    sd: Annotated[float, Field(gt=0, le=2)] = 0.1
    """A start moves by a normal draw times this, times a quarter of the way to the bound ahead."""
    seed: Seed = 0
    moves: bool = False
    """Start from the moves of a search, in place of a scatter of every parameter."""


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
    flat_in: tuple[str, ...] = ()
    """If it stopped on a plateau above the base fit, the parameters that have no effect there."""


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
    """Some plausible run is lower than the base fit, whose advice should not be used."""
    minima: tuple[Minimum, ...]
    """The best first. The base fit's is among them, even if no run reached it."""
    runs: tuple[JitterRun, ...]
    parameters: tuple[ParameterEstimate, ...]
    """Of the best fit found. They make this result, as JSON, a file for `--start`."""
    warnings: tuple[str, ...] = ()
    moves: bool = False
    """The starts were a search's moves, and `sd` was not used."""

    @property
    def starts(self) -> str:
        return f"{'the moves of a search' if self.moves else f'sd {self.sd:g}'}, seed {self.seed}"

    @property
    def caution(self) -> str:
        """What may be concluded from finding nothing better. Empty if something was found."""
        if self.found_better:
            return ""
        said = "No run found a better fit, which does not show that there is none."
        if self.moves or (self.base.search and not self.base.search.paths_agreed):
            return said
        return f"{said} Scattered starts stay near the base fit, and --moves goes further."

    def tidy(self) -> Iterator[Table]:
        unit, minimum = (
            self.base.biomass_unit,
            Column("Minimum", type="integer", about="The minimum's number, from 1 for the best."),
        )
        minima = [{"minimum": at, **vars(one)} for at, one in enumerate(self.minima, start=1)]
        yield Table.of(
            "summary",
            "How the starts were scattered, and whether any led to a better fit than the base.",
            [self],
            runs=Column("Runs", of=lambda _: len(self.runs)),
            converged_runs=Column("Converged", of=lambda _: sum(o.converged for o in self.runs)),
            sd=Column("SD", form="g", about="How widely the starts were scattered."),
            seed=SEED,
            found_better=Column("Found a better fit"),
            moves=Column(
                "A search's moves",
                type="logical",
                about="The starts were the moves of a search, and not a scatter.",
            ),
        )
        yield Table.of(
            "minima",
            "The minima, best first, with MMB in the last fitted year and the advice at each.",
            minima,
            minimum=minimum,
            objective=OBJECTIVE,
            above_base=Column(
                "Above the base",
                form="+,.3f",
                about="Its objective less the base fit's. A better minimum is below zero.",
            ),
            runs=Column("Runs", of="count", about="How many runs reached it."),
            is_base=Column("Base fit", type="logical", about="It is the base fit's minimum."),
            **quantities(unit, "mmb", "b_msy", "ofl", "status"),
            differs_most=Column("Differs most in", of=lambda one: ", ".join(one["differs_most"])),
        )
        yield Table.of(
            "runs",
            "Each jittered run, with MMB in the last fitted year and the advice.",
            self.runs,
            run=Column("Run", type="integer", about="The run's number, from 1."),
            converged=CONVERGED,
            objective=OBJECTIVE,
            max_gradient=MAX_GRADIENT,
            minimum=minimum,
            **quantities(unit, "mmb", "b_msy", "ofl"),
            failure=FAILURE,
            flat_in=Column(
                "On a plateau in",
                of=lambda one: ", ".join(one.flat_in),
                type="text",
                about="If it stopped on a plateau, the parameters that have no effect there.",
            ),
        )
        rows = (one | vars(own) for one in minima for own in one["findings"])
        about = "What is doubtful at each minimum."
        yield Table.of("minimum_findings", about, rows, minimum=minimum, **FINDING)
        yield best_parameters(self.parameters)
