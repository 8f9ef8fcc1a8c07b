"""What `tac` returns."""

from collections.abc import Iterator
from dataclasses import InitVar, dataclass, field

from lithodes.results import YEAR, Assessment, Column, Result, Step, Table
from lithodes.results.advice import STEP_COLUMNS
from lithodes.results.stacking import by_part, by_title


@dataclass(frozen=True)
class Share:
    holder: str
    catch: float


@dataclass(frozen=True)
class FromAssessment(Result):
    rests_on: InitVar[Assessment | None] = field(default=None, kw_only=True)
    """Saves a report from fitting again. As no field, it stays out of JSON and comparisons."""

    def __post_init__(self, said_before: tuple[str, ...], rests_on: Assessment | None) -> None:
        super().__post_init__(said_before)
        vars(self)["rests_on"] = rests_on


@dataclass(frozen=True)
class Tac(FromAssessment):
    """Catches are in `unit`, the stock's unit of biomass."""

    stock: str
    simulated: bool
    converged: bool
    year: int
    strategy: str
    tac: float
    unit: str
    tac_lb: float | None
    """None where the stock's unit cannot be trusted."""
    uncapped_tac: float
    """The strategy's own figure, before the cap at the ABC."""
    ofl: float
    abc: float | None
    allocation: tuple[Share, ...]
    steps: tuple[Step, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    parts: tuple["Tac", ...] = ()

    def tidy(self) -> Iterator[Table]:
        yield Table.of(
            "summary",
            "The TAC, which is retained catch, with the OFL and ABC, which count all dead catch.",
            [self],
            stock=Column("Stock"),
            year=YEAR,
            strategy=Column("Strategy"),
            converged=Column("Converged"),
            tac=Column("TAC", self.unit, about="The total allowable catch (TAC)."),
            tac_lb=Column(
                "TAC",
                "lb",
                ",.0f",
                about="The same in pounds, if the stock's unit can be converted.",
            ),
            uncapped_tac=Column(
                "By the strategy alone",
                self.unit,
                about="The strategy's figure, before any cap at the ABC.",
            ),
            ofl=Column("OFL", self.unit),
            abc=Column("ABC", self.unit),
        )
        pounds = self.tac_lb / self.tac if self.tac_lb else self.tac_lb
        yield Table.of(
            "allocation",
            "Who may catch how much of the TAC.",
            self.allocation,
            holder=Column(
                "Allocation", type="text", about="Who holds this share, such as IFQ or CDQ."
            ),
            year=Column("Year", form="d", of=lambda _: self.year),
            catch=Column("Catch", self.unit, about="Their share of the TAC."),
            catch_lb=Column(
                "Catch",
                "lb",
                ",.0f",
                lambda one: pounds and one.catch * pounds,
                about="The same in pounds.",
            ),
        )
        yield Table.of("steps", "How the TAC is worked out.", self.steps, **STEP_COLUMNS)
        yield from by_part((name, one.tidy()) for name, one in by_title(self.parts).items())
