"""What `project` returns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lithodes.management.results import FromAssessment
from lithodes.results import YEAR, Column, Table
from lithodes.results.stacking import by_part, by_title
from lithodes.results.tables import PER_YEAR


@dataclass(frozen=True)
class Spread:
    """The mean over paths, and quantiles by their percentage."""

    mean: float
    q05: float
    q25: float
    median: float
    q75: float
    q95: float


@dataclass(frozen=True)
class ProjectedYear:
    year: int
    mmb: Spread
    retained: Spread
    """By the directed fleets that a TAC governs."""
    dead: Spread
    """Retained catch and dead discards of every fleet."""
    f: Spread | None
    p_below_msst: float
    p_rebuilt: float
    """The chance that MMB has reached B_MSY in this or an earlier projected year."""


@dataclass(frozen=True)
class Projection(FromAssessment):
    """Each path is judged against the reference points of its own parameters."""

    stock: str
    simulated: bool
    """Some of the stock's data are simulated."""
    converged: bool
    biomass_unit: str
    policy: str
    recruitment: str
    paths: int
    seed: int
    b_msy: float
    msst: float
    approaching_overfished: bool | None
    """More than half of the paths are under MSST within two years."""
    rebuild_year: int | None
    """The first in which half of the paths have rebuilt."""
    years: tuple[ProjectedYear, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    parts: tuple["Projection", ...] = ()

    def tidy(self) -> Iterator[Table]:
        unit = self.biomass_unit
        yield Table.of(
            "summary",
            "How the paths were made, and what they show.",
            [self],
            stock=Column("Stock"),
            converged=Column("Converged"),
            policy=Column(
                "Policy", type="text", about="What sets the catch: ofl, f, catch or strategy."
            ),
            recruitment=Column("Recruitment", type="text", about="How future recruits were drawn."),
            paths=Column("Paths", type="integer", about="How many futures were simulated."),
            seed=Column("Seed", form="d"),
            b_msy=Column("B_MSY", unit),
            msst=Column("MSST", unit),
            approaching_overfished=Column(
                "Approaching overfished",
                type="logical",
                about="Over half of the paths are under MSST within two years.",
            ),
            rebuild_year=Column(
                "Half have reached B_MSY by",
                form="d",
                type="integer",
                about="The first year by which half of the paths have reached B_MSY.",
            ),
        )
        yield Table.of(
            "years",
            "Each year's medians over the paths, the 90% interval of MMB, and the risks.",
            self.years,
            **path_columns(unit),
            dead=Column(
                "Dead catch",
                unit,
                4,
                "dead.median",
                about="Every fleet's retained catch and dead discards.",
            ),
            f=Column(
                "F",
                PER_YEAR,
                3,
                "f.median",
                about="The directed fishing mortality. It is blank for a stock made of parts.",
            ),
            p_below_msst=Column("P(under MSST)", form=".1%"),
            p_rebuilt=Column("P(reached B_MSY)", form=".1%"),
        )
        yield spreads_table(self.years, unit)
        yield from by_part((name, one.tidy()) for name, one in by_title(self.parts).items())


def path_columns(unit: str) -> dict[str, Column]:
    """Of a `ProjectedYear`, in a projection or a closed loop."""
    return {
        "year": YEAR,
        "mmb": Column("MMB", unit, 4, "mmb.median"),
        "mmb_q05": Column("MMB, 5%", unit, 4, "mmb.q05"),
        "mmb_q95": Column("MMB, 95%", unit, 4, "mmb.q95"),
        "retained": Column(
            "Retained", unit, 4, "retained.median", about="The directed fleets' retained catch."
        ),
    }


def spreads_table(years: Iterable[ProjectedYear], unit: str) -> Table:
    return Table.of(
        "spreads",
        "The mean and quantiles over the paths of MMB, retained catch, dead catch and F.",
        (
            {"quantity": name, "year": one.year, "unit": own, **vars(spread)}
            for one in years
            for name, own in {
                "mmb": unit,
                "retained": unit,
                "dead": unit,
                "f": PER_YEAR,
            }.items()
            if (spread := getattr(one, name))
        ),
        quantity=Column("Quantity", about="mmb, retained, dead or f."),
        year=YEAR,
        mean=Column("Mean"),
        q05=Column("5%"),
        q25=Column("25%"),
        median=Column("Median"),
        q75=Column("75%"),
        q95=Column("95%"),
        unit=Column("Unit"),
    )
