"""What `reweight` takes and returns. A weight multiplies a series' input sample sizes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from lithodes.diagnostics.columns import CONVERGED, OBJECTIVE, quantities
from lithodes.diagnostics.result import Diagnostic
from lithodes.kinds.settings import Positive, Settings
from lithodes.results import Assessment, Column, Result, Table
from lithodes.results.stacking import joined, prefixed


class ReweightSettings(Settings):
    method: Literal["francis", "francis_unbiased", "harmonic_mean", "dirichlet_multinomial"] = (
        "francis"
    )
    series: tuple[str, ...] = ()
    """The compositions to reweight. The default is all that can be."""
    tolerance: Annotated[float, Field(ge=1e-5, le=0.5)] = 0.001
    """The weights have settled when none would change by more than this share."""
    max_rounds: Annotated[int, Field(ge=1, le=200)] = 50
    max_weight: Positive | None = None


@dataclass(frozen=True)
class RoundWeight:
    series: str
    weight: float
    """In this round's fit: the sum of the effective sample sizes over that of the input ones."""
    suggested: float | None
    """What the method makes of this round's fit."""


@dataclass(frozen=True)
class Round:
    round: int
    """Round 0 is the base fit."""
    weights: tuple[RoundWeight, ...]
    converged: bool
    objective: float
    """Other weights make another objective, so a lower one is not a better fit."""
    mmb: float
    """In the last fitted year."""
    ofl: float | None


@dataclass(frozen=True)
class SeriesWeight:
    series: str
    reweighted: bool
    """False for a series that was left as it was."""
    samples: int
    base_weight: float
    weight: float
    sample_size_factor: float
    """The setting that gives this weight, which is lambda in GMACS."""
    mean_input_sample_size: float
    mean_effective_sample_size: float
    log_theta: float | None = None
    """Of a Dirichlet-multinomial."""
    log_theta_se: float | None = None


@dataclass(frozen=True)
class Reweighting(Diagnostic):
    method: str
    converged: bool
    """The weights settled, and the fit with them converged."""
    weights: tuple[SeriesWeight, ...]
    rounds: tuple[Round, ...]
    reweighted: Assessment
    """The fit with the last weights."""
    stock_toml: str
    """The settings that give `reweighted`."""
    gmacs_control: str
    """The same as lines of a GMACS control file. Empty for a stock that did not come from one."""
    warnings: tuple[str, ...] = ()

    def holds(self) -> Iterable[tuple[str, Result]]:
        return [*super().holds(), ("Reweighted", self.reweighted)]

    def tidy(self) -> Iterator[Table]:
        unit, series, number = (
            self.base.biomass_unit,
            Column("Series"),
            Column("Round", type="integer", about="The round's number, from 0 for the base fit."),
        )
        yield Table.of(
            "weights",
            "Weights on the input sample sizes, before and after, with the mean sample sizes "
            "after.",
            self.weights,
            series=series,
            reweighted=Column("Reweighted", type="logical", about="The series' weight was tuned."),
            samples=Column("Samples"),
            base_weight=Column(
                "Weight before", form=4, about="Effective over input sample size, in the base fit."
            ),
            weight=Column("Weight after", form=4, about="The same in the last fit."),
            sample_size_factor=Column(
                "sample_size_factor",
                form=4,
                about="The setting that gives this weight, which is lambda in GMACS.",
            ),
            mean_input_sample_size=Column("Input size", form=4),
            mean_effective_sample_size=Column("Effective size", form=4),
            log_theta=Column(
                "log theta",
                form=4,
                about="The Dirichlet-multinomial's parameter, if the series has one.",
            ),
            log_theta_se=Column("SE", form=3, about="Its standard error."),
        )
        fits = {"Before": self.base, "After": self.reweighted}
        yield Table.of(
            "advice",
            "What reweighting does to the advice.",
            ({"fit": name, **vars(one)} for name, one in fits.items() if one.advice),
            fit=Column("Fit", type="text", about="Before or After the reweighting."),
            converged=CONVERGED,
            **quantities(unit, "mmb", "b_msy", "ofl", "abc", within="advice."),
        )
        yield Table.of(
            "rounds",
            "Each round's fit. Other weights make another objective, so lower is not better.",
            self.rounds,
            round=number,
            converged=CONVERGED,
            objective=OBJECTIVE,
            **quantities(unit, "mmb", "ofl"),
        )
        yield Table.of(
            "round_weights",
            "Each series' weight in each round, and the one that this round's fit suggests.",
            (vars(one) | vars(own) for one in self.rounds for own in one.weights),
            round=number,
            series=series,
            weight=Column("Weight", form=4, about="Effective over input sample size."),
            suggested=Column("Suggested", form=4, about="The weight for the next round."),
        )
        yield Table.of(
            "summary",
            "Whether the weights settled, and the settings that give them.",
            [self],
            method=Column("Method", type="text", about="The method of weighting."),
            converged=CONVERGED,
            stock_toml=Column(
                "In stock.toml", type="text", about="The settings to paste into stock.toml."
            ),
            gmacs_control=Column(
                "In a GMACS control file",
                type="text",
                about="The same as lines of a control file, for a stock from GMACS.",
            ),
        )

    def further(self) -> Iterator[Table]:
        yield from prefixed("reweighted", self.reweighted.every_table())
        yield from super().further()

    def history(self) -> Table:
        """The rounds as a person reads them, with a column for each series' weight."""
        weights = self.table("round_weights").without("suggested").wide("series", "weight")
        return joined("round", self.table("rounds"), weights)
