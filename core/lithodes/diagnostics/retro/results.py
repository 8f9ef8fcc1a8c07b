"""What a retrospective analysis is asked, and what it returns."""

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
    quantities,
)
from lithodes.diagnostics.result import Diagnostic
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.results import Advice, Column, HasFindings, Table, YearEstimate
from lithodes.results.tables import yearly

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

    def tidy(self) -> Iterator[Table]:
        unit, whole = self.base.biomass_unit, {one.year: one.value for one in self.base.mmb}
        peel = Column("Peel", type="integer", about="How many years were taken off.")
        yield Table.of(
            "summary",
            "Mohn's rho: the mean relative difference of the converged peels from the base fit.",
            [self],
            mohns_rho=Column(
                "Mohn's rho",
                form=".3f",
                about="For MMB. It is above zero if the peels tend to be too high.",
            ),
            recruitment_rho=Column(
                "For recruitment", form=".3f", about="The same for each peel's last recruitment."
            ),
        )
        yield Table.of(
            "peels",
            "Each peel's MMB in its last year, beside the base fit's, and its advice.",
            self.peels,
            peel=peel,
            last_year=Column("Last year", form="d"),
            converged=CONVERGED,
            mmb=Column("MMB", unit, of=lambda one: one.mmb[-1].value if one.mmb else None),
            base_mmb=Column(
                "Base fit",
                unit,
                of=lambda one: whole.get(one.last_year),
                about="The base fit's MMB in that year.",
            ),
            relative_difference=Column(
                "Relative difference",
                form="+.1%",
                about="The peel's MMB over the base fit's, less 1.",
            ),
            tier=Column("Tier", of="advice.tier"),
            **quantities(unit, "b_msy", "ofl", "abc", "status", "f_ofl", within="advice."),
            objective=OBJECTIVE,
            max_gradient=MAX_GRADIENT,
            dropped=Column(
                "Without",
                of=lambda one: ", ".join(one.dropped),
                type="text",
                about="The series, fleets and blocks that lie wholly in the years taken off.",
            ),
            failure=FAILURE,
        )
        for name, about, value in (
            ("mmb", "Each peel's MMB.", Column("MMB", unit)),
            ("recruitment", "Each peel's recruits.", Column("Recruits", self.base.numbers_unit)),
        ):
            rows = (vars(one) | vars(year) for one in self.peels for year in getattr(one, name))
            yield yearly(f"peel_{name}", about, rows, value, peel=peel, converged=CONVERGED)
        rows = (vars(one) | vars(own) for one in self.peels for own in one.findings)
        about = "The peels' findings that the base fit does not have too."
        yield Table.of("peel_findings", about, rows, peel=peel, **FINDING)
