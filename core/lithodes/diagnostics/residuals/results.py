"""What `residuals` takes and returns."""

from dataclasses import dataclass

from lithodes.assessment.fits.results import Fits
from lithodes.diagnostics.result import Diagnostic
from lithodes.kinds.settings import Seed, Settings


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
