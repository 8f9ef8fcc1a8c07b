"""What `bridge` returns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from lithodes.diagnostics.columns import CONVERGED, FAILURE, LABELS, quantities
from lithodes.diagnostics.result import AboutFits
from lithodes.results import YEAR, Assessment, Column, Result, Table, YearEstimate

OLD, NEW = "OLD", "NEW"
QUANTITIES = ("ofl", "b_msy", "mmb")

REVISED, REWRITTEN = "history_revised", "history_rewritten"
RESCALED, SHIFTED, NOT_FITTED = "history_rescaled", "history_shifted", "step_not_fitted"
ABOUT_ROWS = (REVISED, REWRITTEN, RESCALED, SHIFTED, NOT_FITTED)
"""The codes of the findings that tell of the stocks' own rows."""


@dataclass(frozen=True)
class BridgeStep:
    """The advice once this change, and all before it, are made."""

    change: str
    ofl: float | None = None
    b_msy: float | None = None
    mmb: float | None = None
    """At mating in `year`, after fishing at F_OFL. With no advice, the last fitted year's."""
    year: int | None = None
    """Of the OFL and the MMB."""
    ofl_change: float | None = None
    """As a share of that of the last step that converged."""
    b_msy_change: float | None = None
    mmb_change: float | None = None
    converged: bool = False
    failure: str = ""
    """Why it could not be fitted at all."""
    details: tuple[str, ...] = ()
    """The settings and rows that it changes."""
    mmb_by_year: tuple[YearEstimate, ...] = ()


@dataclass(frozen=True)
class Bridge(AboutFits):
    stock: str
    """NEW's title."""
    simulated: bool
    """Either has simulated data."""
    biomass_unit: str
    converged: bool
    """Both OLD and NEW did."""
    steps: tuple[BridgeStep, ...]
    """OLD, each change, and NEW."""
    old: Assessment
    new: Assessment
    warnings: tuple[str, ...] = ()

    def holds(self) -> Iterable[tuple[str, Result]]:
        return [(NEW, self.new)]

    @property
    def title(self) -> str:
        if self.old.stock == self.stock:
            return f"{self.stock}, from {OLD} to {NEW}"
        return f"From {self.old.stock} to {self.stock}"

    def tidy(self) -> Iterator[Table]:
        steps: list[dict[str, Any]] = [
            vars(one) | {"step": at} for at, one in enumerate(self.steps)
        ]
        keys = {
            "step": Column(
                "Step", form="d", type="integer", about="The step's number, from 0 for OLD."
            ),
            "change": Column("Change", type="text", about="What the step changes."),
        }
        figures = {}
        for name, column in quantities(self.biomass_unit, *QUANTITIES).items():
            figures[name] = column
            figures[f"{name}_change"] = Column(
                f"{LABELS[name]}, change",
                form="+z.1%",
                about="Its change from the last step that converged, as a share.",
            )
        yield Table.of(
            "steps",
            "The advice after each change. The MMB is at mating in the year of the OFL.",
            steps,
            **keys,
            year=YEAR,
            **figures,
            converged=CONVERGED,
            failure=FAILURE,
        )
        yield Table.of(
            "changes",
            "The settings and rows that each step changes.",
            (step | {"detail": one} for step in steps for one in step["details"]),
            **keys,
            detail=Column(
                "Setting or rows", type="text", about="One setting or set of rows that changes."
            ),
        )
        yield Table.of(
            "mmb",
            "Mature male biomass in each fitted year, after each change.",
            (step | vars(one) for step in steps for one in step["mmb_by_year"]),
            **keys,
            year=YEAR,
            value=replace(figures["mmb"], of="value"),
        )
