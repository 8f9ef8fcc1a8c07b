"""What `closed_loop` returns. All of it comes from simulated data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lithodes.management.projection.results import ProjectedYear, Spread, spreads_table
from lithodes.management.results import FromAssessment
from lithodes.results import YEAR, Column, Table
from lithodes.results.stacking import by_part, by_title, stacked
from lithodes.results.tables import PER_YEAR, figure

_STRATEGY = Column("Strategy")
_RISKS = {
    "p_closed": Column(
        "Closed", form=".1%", about="The chance, from 0 to 1, that the TAC is zero in a year."
    ),
    "p_overfishing": Column(
        "Overfishing", form=".1%", about="The chance that the dead catch is over the true OFL."
    ),
    "p_over_ofl_set": Column(
        "Over the OFL set",
        form=".1%",
        about="The chance that it is over the OFL that the assessment gave.",
    ),
    "p_below_msst": Column("Under MSST", form=".1%"),
}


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
            strategy=_STRATEGY,
            catch=Column(
                "Mean catch", unit, 4, "catch.mean", about="The mean yearly retained catch."
            ),
            catch_q05=Column(
                "Catch, 5%",
                unit,
                4,
                "catch.q05",
                about="The 5% quantile of the replicates' mean catches.",
            ),
            catch_q95=Column("Catch, 95%", unit, 4, "catch.q95", about="Their 95% quantile."),
            catch_gain=Column(
                "Gain on the first", unit, 3, about="The mean catch less the first strategy's."
            ),
            catch_gain_se=Column(
                "SE of gain",
                unit,
                2,
                about="Its standard error, from the limited number of replicates.",
            ),
            catch_variability=Column(
                "Variability",
                form=".1%",
                about="The mean change in catch from year to year, over the mean catch.",
            ),
            **_RISKS,
            p_ever_below_msst=Column(
                "Ever under MSST",
                form=".1%",
                about="The share of replicates in which MMB is ever under MSST.",
            ),
            final_status=Column(
                "Final MMB / B_MSY",
                form=".2f",
                of="final_status.median",
                about="The median of true MMB over true B_MSY in the last year.",
            ),
            refits=Column("Refits", type="integer", about="How many refits were tried."),
            failed_refits=Column("Failed", type="integer", about="How many gave no advice."),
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
        [one.with_column("strategy", _STRATEGY, name, first=True) for name, one in tables.items()]
    )


def _years(found: Performance, unit: str) -> Table:
    return Table.of(
        "years",
        "Each year's medians over the replicates, the risks, and the error of the assessment.",
        found.years,
        year=YEAR,
        mmb=Column("MMB", unit, 4, "mmb.median"),
        mmb_q05=Column("MMB, 5%", unit, 4, "mmb.q05"),
        mmb_q95=Column("MMB, 95%", unit, 4, "mmb.q95"),
        retained=Column(
            "Retained", unit, 4, "retained.median", about="The directed fleets' retained catch."
        ),
        **_RISKS,
        p_rebuilt=Column("Has reached B_MSY", form=".1%"),
        mmb_error=Column(
            "Error in MMB",
            form="+z.1%",
            of="mmb_error.median",
            about="The assessment's MMB for the year before, over the truth, less 1.",
        ),
        mmb_error_q05=Column(
            "Error, 5%", form="+z.1%", of="mmb_error.q05", about="The 5% quantile of that error."
        ),
        mmb_error_q95=Column(
            "Error, 95%", form="+z.1%", of="mmb_error.q95", about="Its 95% quantile."
        ),
        failed_refits=Column(
            "Failed refits",
            type="integer",
            about="How many of the refits for this year gave no advice.",
        ),
    )


def _replicates(found: Performance, unit: str) -> Table:
    return Table.of(
        "replicates",
        "Every year of every replicate: the truth, what was set, and what was taken.",
        found.replicates,
        replicate=Column("Replicate", type="integer", about="The future's number, from 1."),
        year=YEAR,
        mmb=Column("MMB", unit),
        b_msy=Column("B_MSY", unit),
        true_ofl=Column("True OFL", unit, about="The OFL that the true stock would give."),
        ofl=Column("OFL set", unit, about="The OFL that was set."),
        tac=Column("TAC", unit, about="The total allowable catch that was set."),
        retained=Column("Retained", unit, about="The directed fleets' retained catch."),
        dead=Column("Dead catch", unit, about="Every fleet's retained catch and dead discards."),
        f=Column(
            "F",
            PER_YEAR,
            3,
            about="The directed fishing mortality. It is blank for a stock made of parts.",
        ),
        mmb_error=Column(
            "Error in MMB",
            form="+z.1%",
            about="The assessment's MMB for the year before, over the truth, less 1.",
        ),
        failure=Column("Why the refit failed"),
    )
