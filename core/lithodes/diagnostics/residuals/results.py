"""What `residuals` takes and returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.assessment.fits.results import Fits
from lithodes.diagnostics.columns import SEED
from lithodes.diagnostics.result import Diagnostic
from lithodes.kinds.settings import Seed, Settings
from lithodes.results import YEAR, Column, Table
from lithodes.results.tables import SIZE


class ResidualSettings(Settings):
    seed: Seed = 0


@dataclass(frozen=True)
class Residual:
    """Positive where the observation is above the prediction."""

    year: int
    part: str
    """The crab that were counted, as "male new shell". Empty for all of them."""
    pearson: float | None
    one_step_ahead: float | None
    """None for a class whose count follows from the ones before it, as the last one's does."""
    size: float | None = None
    """The middle of the class, for a composition or a recapture. For an increment, the premolt."""
    sample: int | None = None
    release_size: float | None = None
    years_at_liberty: int | None = None


@dataclass(frozen=True)
class ResidualSummary:
    count: int
    mean: float
    sdnr: float
    """The standard deviation of the normalized residuals."""
    expected_lower: float
    """The SDNR of so many independent standard normals lies within these 95% of the time."""
    expected_upper: float

    @property
    def is_in_range(self) -> bool:
        return self.expected_lower <= self.sdnr <= self.expected_upper


@dataclass(frozen=True)
class SeriesResiduals:
    table: str
    """catch, indices, compositions, tags, increments, or effort where a catch is blank."""
    series: str
    distribution: str
    """What the residuals take the data to follow."""
    assumed: bool
    """The likelihood does not state its distribution, so the usual one stands in for it."""
    pearson: ResidualSummary | None
    """None with fewer than two residuals."""
    one_step_ahead: ResidualSummary | None
    residuals: tuple[Residual, ...]


@dataclass(frozen=True)
class Residuals(Diagnostic):
    seed: int
    fits: Fits
    series: tuple[SeriesResiduals, ...]
    warnings: tuple[str, ...] = ()

    def tidy(self) -> Iterator[Table]:
        keys = {"table": Column("Table"), "series": Column("Series")}
        yield Table.of(
            "series",
            "The standard deviation of normalized residuals (SDNR). If the model is right, that of "
            "the OSA residuals is in the expected range 95% of the time.",
            self.series,
            **keys,
            distribution=Column(
                "Distribution", type="text", about="What the residuals take the data to follow."
            ),
            assumed=Column(
                "Assumed",
                type="logical",
                about="The likelihood states no distribution, so the usual one is assumed.",
            ),
            count=Column(
                "Count",
                of="one_step_ahead.count",
                type="integer",
                about="How many one-step-ahead residuals there are.",
            ),
            pearson_mean=Column(
                "Pearson mean",
                form=3,
                of="pearson.mean",
                about="The mean of the Pearson residuals.",
            ),
            pearson_sdnr=Column(
                "Pearson SDNR", form=3, of="pearson.sdnr", about="Their standard deviation."
            ),
            one_step_ahead_mean=Column(
                "OSA mean",
                form="z.3f",
                of="one_step_ahead.mean",
                about="The mean of the one-step-ahead residuals.",
            ),
            one_step_ahead_sdnr=Column(
                "OSA SDNR", form=3, of="one_step_ahead.sdnr", about="Their standard deviation."
            ),
            expected_lower=Column(
                "Expected from",
                form=3,
                of="one_step_ahead.expected_lower",
                about="The lower end of the SDNR's expected range.",
            ),
            expected_upper=Column(
                "Expected to", form=3, of="one_step_ahead.expected_upper", about="Its upper end."
            ),
            in_range=Column(
                "In range",
                of="one_step_ahead.is_in_range",
                type="logical",
                about="The SDNR of the one-step-ahead residuals is in that range.",
            ),
        )
        yield Table.of("summary", "The seed of the randomized residuals.", [self], seed=SEED)
        yield Table.of(
            "residuals",
            "The residual of every observation. It is above zero where the fit is too low.",
            (vars(series) | vars(one) for series in self.series for one in series.residuals),
            **keys,
            year=YEAR,
            sample=Column("Sample", form="d"),
            crab=Column("Crab", of=lambda one: one["part"] or "all"),
            size=SIZE,
            release_size=Column("Size at release", "mm", "g"),
            years_at_liberty=Column("Years at liberty"),
            pearson=Column("Pearson", about="Observed less predicted, in standard deviations."),
            one_step_ahead=Column(
                "OSA",
                about="The one-step-ahead residual: standard normal if the model is right.",
            ),
        )

    def further(self) -> Iterator[Table]:
        # A service's reader is given no fits.
        yield from (self.fits or Fits((), (), (), (), ())).tidy()
        yield from super().further()
