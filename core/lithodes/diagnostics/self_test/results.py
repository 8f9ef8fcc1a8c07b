"""What a simulation test is asked, and what it returns. All of it comes from simulated data."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from lithodes.diagnostics.columns import (
    CONVERGED,
    FAILURE,
    MAX_GRADIENT,
    OBJECTIVE,
    SEED,
    quantities,
    unit_of,
)
from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.settings import Seed
from lithodes.results import YEAR, Column, Table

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

    def tidy(self) -> Iterator[Table]:
        unit = self.base.biomass_unit
        yield Table.of(
            "recovery",
            "How well the refits recover the last fitted year's MMB and the advice.",
            self.quantities,
            quantity=Column("Quantity", of="name"),
            year=YEAR,
            unit=Column("Unit", of=lambda one: unit_of(one.name, unit)),
            **_recovery(),
        )
        yield Table.of(
            "summary",
            "Which data were simulated, and how many refits converged.",
            [self],
            runs=Column("Runs", of=lambda _: len(self.runs)),
            converged_runs=Column("Converged", of=lambda _: sum(o.converged for o in self.runs)),
            seed=SEED,
            simulated_tables=Column(
                "Drawn anew",
                of=lambda _: ", ".join(self.simulated_tables),
                type="text",
                about="The tables that were simulated for each run.",
            ),
        )
        about = "Bias and coverage for each year's MMB."
        yield Table.of("mmb_recovery", about, self.mmb, year=YEAR, **_recovery(unit))
        about, name = "Bias and coverage for each parameter.", Column("Parameter", of="name")
        yield Table.of("parameter_recovery", about, self.parameters, parameter=name, **_recovery())
        yield Table.of(
            "runs",
            "Each refit to simulated data, with MMB in the last fitted year and the advice.",
            self.runs,
            run=Column("Run", type="integer", about="The run's number, from 1."),
            converged=CONVERGED,
            objective=OBJECTIVE,
            max_gradient=MAX_GRADIENT,
            **quantities(unit, "mmb", "b_msy", "ofl"),
            failure=FAILURE,
        )


def _recovery(unit: str = "") -> dict[str, Column]:
    return {
        "truth": Column(
            "Truth", unit, 4, about="The base fit's estimate, from which the data were simulated."
        ),
        "runs": Column("Refits", about="How many refits converged and gave an estimate."),
        "mean": Column("Mean", unit, 4, about="The mean of their estimates."),
        "bias": Column("Bias", unit, 2, about="That mean less the truth."),
        "bias_se": Column(
            "SE of bias", unit, 2, about="Its standard error, from the limited number of runs."
        ),
        "relative_bias": Column(
            "Relative bias", form="+.1%", about="The bias as a share of the truth."
        ),
        "sd": Column("SD", unit, 3, about="The standard deviation of the estimates."),
        "mean_se": Column(
            "Mean SE",
            unit,
            3,
            about="The mean of the refits' own standard errors, to set beside sd.",
        ),
        "lower": Column("2.5%", unit, 4, about="The 2.5% quantile of the estimates."),
        "median": Column("Median", unit, 4),
        "upper": Column("97.5%", unit, 4, about="Their 97.5% quantile."),
        "intervals": Column(
            "Intervals", type="integer", about="How many refits gave a standard error."
        ),
        "coverage": Column(
            "Coverage", form=".0%", about="The share of their 95% intervals that hold the truth."
        ),
    }
