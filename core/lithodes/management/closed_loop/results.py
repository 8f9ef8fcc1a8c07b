"""What `closed_loop` returns. All of it comes from simulated data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lithodes.management.closed_loop.columns import (
    STRATEGY,
    replicate_columns,
    strategy_columns,
    year_columns,
)
from lithodes.management.projection.results import ProjectedYear, Spread, spreads_table
from lithodes.management.results import FromAssessment
from lithodes.results import Column, Table
from lithodes.results.stacking import by_part, by_title, stacked
from lithodes.results.tables import figure


@dataclass(frozen=True)
class LoopYear(ProjectedYear):
    """The true stock in one year, over the replicates."""

    p_closed: float
    p_overfishing: float
    """The dead catch is over the true OFL."""
    p_over_ofl_set: float
    """The dead catch is over the OFL that the assessment gave, which is the Council's test."""
    mmb_error: Spread | None
    """The assessment's MMB for the year before, over the truth, less one. None if all failed."""
    failed_refits: int


@dataclass(frozen=True)
class ReplicateYear:
    replicate: int
    """Counted from one."""
    year: int
    mmb: float
    b_msy: float
    true_ofl: float
    ofl: float
    tac: float
    retained: float
    dead: float
    f: float | None
    mmb_error: float | None
    failure: str
    """Why this year has last year's OFL and TAC."""


@dataclass(frozen=True)
class Performance:
    """How one strategy did. Each chance is a share of all replicates' years."""

    strategy: str
    catch: Spread
    """Over the replicates, of their mean yearly retained catch."""
    catch_gain: float
    """The mean catch, less the first strategy's."""
    catch_gain_se: float | None
    """From the limited number of replicates, which are paired."""
    catch_variability: float | None
    """The mean change in catch from one year to the next, over the mean catch."""
    p_closed: float
    p_overfishing: float
    p_over_ofl_set: float
    p_below_msst: float
    p_ever_below_msst: float
    """A share of the replicates."""
    final_status: Spread
    """MMB over B_MSY in the last year."""
    refits: int
    failed_refits: int
    years: tuple[LoopYear, ...]
    replicates: tuple[ReplicateYear, ...]


@dataclass(frozen=True)
class Sampled:
    table: str
    series: str
    last_observed: int
    every: int | None
    """Years between its future observations. None if it is taken to have ended."""


@dataclass(frozen=True)
class ClosedLoop(FromAssessment):
    """Each replicate is judged against its own true reference points."""

    stock: str
    truth: str
    """The title of the scenario that stands as the truth, if one was given."""
    simulated: bool
    """Always true."""
    converged: bool
    """Of the fits to today's data."""
    biomass_unit: str
    replicates: int
    years: int
    seed: int
    refit: bool
    recruitment: str
    b_msy: float
    msst: float
    """Both are the truth's, at its estimates."""
    strategies: tuple[Performance, ...]
    sampling: tuple[Sampled, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    parts: tuple["ClosedLoop", ...] = ()

    def described(self) -> list[str]:
        """What was simulated, in sentences."""
        unit, tried = self.biomass_unit, sum(one.refits for one in self.strategies)
        failed = sum(one.failed_refits for one in self.strategies)
        refits = f"{failed:,} of {tried:,} refits failed."
        return [
            f"Replicates {self.replicates:,}, years {self.years}, seed {self.seed}, recruitment "
            f"{self.recruitment}. {refits if self.refit else 'No refits: the truth is known.'}",
            f"The truth is {self.truth or 'the fitted model'}: B_MSY {figure(self.b_msy)} {unit}, "
            f"MSST {figure(self.msst)} {unit}.",
        ]

    def tidy(self) -> Iterator[Table]:
        unit = self.biomass_unit
        yield Table.of(
            "strategies",
            "How each strategy did on the true stock, over all years and replicates.",
            self.strategies,
            **strategy_columns(unit),
        )
        yield Table.of(
            "summary",
            "How the loop was run.",
            [self],
            stock=Column("Stock"),
            truth=Column(
                "Truth",
                type="text",
                about="The scenario that stands as the true stock, if one was given.",
            ),
            converged=Column("Converged"),
            replicates=Column(
                "Replicates", type="integer", about="How many futures were simulated."
            ),
            years=Column("Years", type="integer", about="How many years each has."),
            seed=Column("Seed", form="d"),
            refit=Column(
                "Refitted", type="logical", about="The stock was assessed again each year."
            ),
            recruitment=Column("Recruitment", type="text", about="How future recruits were drawn."),
            b_msy=Column("True B_MSY", unit),
            msst=Column("True MSST", unit),
        )
        yield _by_strategy({one.strategy: _years(one, unit) for one in self.strategies})
        yield _by_strategy(
            {one.strategy: spreads_table(one.years, unit) for one in self.strategies}
        )
        each = _by_strategy({one.strategy: _replicates(one, unit) for one in self.strategies})
        yield each
        failed = each.where(lambda row: row["failure"]).select(
            "strategy", "replicate", "year", "failure"
        )
        about = "Each refit that failed, so that last year's OFL and TAC stood."
        yield replace(failed, name="failed_refits", about=about)
        yield Table.of(
            "sampling",
            "How often each series is drawn. One with a blank is taken to have ended.",
            self.sampling,
            table=Column("Table"),
            series=Column("Series"),
            last_observed=Column(
                "Last observed", form="d", type="integer", about="The year whose rows are repeated."
            ),
            every=Column(
                "Drawn every",
                "years",
                type="integer",
                about="The time between its future observations.",
            ),
        )
        yield from by_part((name, one.tidy()) for name, one in by_title(self.parts).items())


def _by_strategy(tables: dict[str, Table]) -> Table:
    return stacked(
        [one.with_column("strategy", STRATEGY, name, first=True) for name, one in tables.items()]
    )


def _years(found: Performance, unit: str) -> Table:
    return Table.of(
        "years",
        "Each year's medians over the replicates, the risks, and the error of the assessment.",
        found.years,
        **year_columns(unit),
    )


def _replicates(found: Performance, unit: str) -> Table:
    return Table.of(
        "replicates",
        "Every year of every replicate: the truth, what was set, and what was taken.",
        found.replicates,
        **replicate_columns(unit),
    )
