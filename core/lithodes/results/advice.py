"""The advice and the status tests of an assessment, in its unit of biomass."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.results.tables import PER_YEAR, YEAR, Column, Table
from lithodes.units import TONNES_PER_MILLION_LB

POOLED = (
    "Each part's F_OFL follows the status of the whole. MMB is as it was solved under each part's "
    "own status."
)
"""The note by which a result says that its parts' tiers are those of the whole."""


@dataclass(frozen=True)
class FleetAdvice:
    fleet: str
    f_msy: float
    f_ofl: float
    ofl: float
    """Retained catch and dead discards."""
    ofl_se: float | None
    retained: float


@dataclass(frozen=True)
class Step:
    """One figure in a calculation, for a reader who wants to follow it."""

    name: str
    value: float
    unit: str = ""
    how: str = ""


@dataclass(frozen=True)
class Quantile:
    probability: float
    value: float


@dataclass(frozen=True)
class Advice:
    """Tier 5 has no biomass or F, so there they are None."""

    year: int
    """The crab year that the advice is for."""
    tier: str
    """With its level: "3a"."""
    ofl: float
    abc: float | None
    max_abc: float | None = None
    """By P*."""
    retained_ofl: float | None = None
    b_msy: float | None = None
    msst: float | None = None
    mmb: float | None = None
    """At mating in that year, after fishing at F_OFL."""
    status: float | None = None
    f_msy: float | None = None
    f_ofl: float | None = None
    ofl_se: float | None = None
    b_msy_se: float | None = None
    f_msy_se: float | None = None
    status_se: float | None = None
    fleets: tuple[FleetAdvice, ...] = ()
    steps: tuple[Step, ...] = ()
    """The terms of an OFL that is worked out by formula."""
    ofl_quantiles: tuple[Quantile, ...] = ()
    """Where the OFL's distribution comes from resampling."""


@dataclass(frozen=True)
class Determination:
    """The status tests for the last fitted year. A test is None where it cannot be made."""

    year: int
    overfished: bool | None = None
    overfishing: bool | None = None
    total_catch: float | None = None
    """Retained catch and dead discards."""
    ofl: float | None = None
    """As it was set beforehand."""


STEP_COLUMNS = {
    "step": Column("Step", of="name", type="text", about="What the figure is."),
    "value": Column("Value", about="The figure, in this row's unit."),
    "unit": Column("Unit"),
    "how": Column("How", type="text", about="How it follows from the steps before."),
}


def advice_tables(advice: Advice | None, unit: str) -> Iterator[Table]:
    yield Table.of(
        "advice",
        "The advice and reference points, with the MMB that sets the status.",
        [advice] if advice else [],
        year=YEAR,
        tier=Column("Tier"),
        ofl=Column("OFL", unit),
        ofl_se=Column("OFL, SE", unit, 3),
        retained_ofl=Column("Retained part of the OFL", unit),
        abc=Column("ABC", unit),
        max_abc=Column("Maximum ABC", unit),
        mmb=Column("MMB", unit, about="MMB at mating in that year, after fishing at F_OFL."),
        b_msy=Column("B_MSY", unit),
        b_msy_se=Column("B_MSY, SE", unit, 3, about="The standard error of B_MSY."),
        msst=Column("MSST", unit),
        status=Column("MMB / B_MSY", form=4),
        status_se=Column("MMB / B_MSY, SE", form=3, about="The standard error of the status."),
        f_msy=Column("F_MSY", PER_YEAR, 4),
        f_msy_se=Column("F_MSY, SE", PER_YEAR, 3, about="The standard error of F_MSY."),
        f_ofl=Column("F_OFL", PER_YEAR, 4),
    )
    yield Table.of(
        "fleets",
        "The OFL by fleet: retained catch and dead discards.",
        advice.fleets if advice else (),
        fleet=Column("Fleet"),
        year=Column("Year", form="d", of=lambda _: advice.year if advice else None),
        f_msy=Column("F_MSY", PER_YEAR, 4),
        f_ofl=Column("F_OFL", PER_YEAR, 4),
        ofl=Column("OFL", unit),
        ofl_se=Column("SE", unit, 3),
        retained_ofl=Column("Retained", unit, of="retained"),
    )
    steps = advice.steps if advice else ()
    yield Table.of("steps", "How the OFL is worked out.", steps, **STEP_COLUMNS)
    yield Table.of(
        "ofl_quantiles",
        "Quantiles of the OFL.",
        advice.ofl_quantiles if advice else (),
        probability=Column("Probability", form="g", about="From 0 to 1."),
        value=Column("OFL", unit, about="The OFL is under this with that probability."),
    )


def converted_advice_table(advice: Advice | None, tonnes_per_unit: float | None) -> Table:
    labels = {"ofl": "OFL", "abc": "ABC", "mmb": "MMB", "b_msy": "B_MSY", "msst": "MSST"}
    return Table.of(
        "converted_advice",
        "The advice in the Council's two units. It has no rows if the stock's unit is in doubt.",
        (
            {"quantity": label, "year": advice.year, "t": value * tonnes_per_unit}
            for name, label in labels.items()
            if advice and tonnes_per_unit and (value := getattr(advice, name)) is not None
        ),
        quantity=Column("Quantity", about="OFL, ABC, MMB, B_MSY or MSST."),
        year=YEAR,
        t=Column("Value", "t", about="In tonnes."),
        million_lb=Column(
            "Value",
            "million lb",
            of=lambda row: row["t"] / TONNES_PER_MILLION_LB,
            about="In millions of pounds.",
        ),
    )


def determination_table(tests: Determination | None, unit: str) -> Table:
    return Table.of(
        "determination",
        "The status tests for the last fitted year. One that cannot be made is blank.",
        [tests] if tests else [],
        year=YEAR,
        overfished=Column("Overfished", type="logical", about="MMB was at or under MSST."),
        overfishing=Column(
            "Overfishing", type="logical", about="The total catch was over the OFL."
        ),
        total_catch=Column("Total catch", unit, about="Retained catch and dead discards."),
        ofl=Column(
            "OFL as it was set", unit, about="The OFL that was set beforehand for that year."
        ),
    )
