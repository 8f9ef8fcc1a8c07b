"""What the CPUE methods return. Field names are those of the JSON output."""

from dataclasses import dataclass

from lithodes.results import ParameterEstimate, Result, YearEstimate


@dataclass(frozen=True)
class Dropped:
    """Rows that one step took out, for one reason."""

    step: str
    reason: str
    rows: int
    rows_left: int
    first_lines: tuple[int, ...]
    """Where the first few were in the file."""


@dataclass(frozen=True)
class Cleaned(Result):
    rows_read: int
    rows_kept: int
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...]
    columns: dict[str, list[str | float | None]]
    """The rows that are left. A blank is None."""


@dataclass(frozen=True)
class IndexYear:
    year: int
    value: float
    """The index has a geometric mean of one."""
    se: float
    """On the log scale."""
    cv: float
    lower: float
    upper: float
    """The value times exp(2 se)."""
    relative_to_first: float
    relative_to_first_se: float
    nominal: float
    """Mean count over effort, scaled like the index."""
    year_only: float
    """The index from a model with no other term."""
    rows: int
    bias_corrected: float | None = None


@dataclass(frozen=True)
class Cell:
    """One year in one block. The coefficient is None where nothing was caught."""

    year: int
    block: str
    rows: int
    coefficient: float | None
    se: float | None
    filled: bool


@dataclass(frozen=True)
class Trial:
    change: str
    value: float | None
    """None if the fit failed."""


@dataclass(frozen=True)
class Step:
    """The model after one change, and every change that was then tried from it."""

    criterion: str
    change: str
    value: float
    tried: tuple[Trial, ...] = ()


@dataclass(frozen=True)
class SplineKnots:
    term: str
    knots: tuple[float, ...]
    """With the two ends."""


@dataclass(frozen=True)
class Inflation:
    """Generalized variance inflation (Fox and Monette 1992)."""

    term: str
    df: int
    gvif: float | None
    """None if it is too large to write."""
    adjusted: float
    """GVIF^(1 / (2 df)): the factor by which the other terms widen this one's errors."""


@dataclass(frozen=True)
class Influence:
    """How far a term moves nominal CPUE in each year (Bentley and others 2012)."""

    term: str
    overall: float
    years: tuple[YearEstimate, ...]


@dataclass(frozen=True)
class Quantile:
    normal: float
    observed: float


@dataclass(frozen=True)
class RowResidual:
    line: int
    year: int
    count: float
    fitted: float
    residual: float


@dataclass(frozen=True)
class Residuals:
    """Quantile residuals, which are standard normal if the model is right."""

    mean: float
    sd: float
    quantiles: tuple[Quantile, ...]
    rows: tuple[RowResidual, ...] = ()


@dataclass(frozen=True)
class StandardizedIndex(Result):
    family: str
    converged: bool
    terms: tuple[str, ...]
    index: tuple[IndexYear, ...]
    rows_read: int
    rows_fitted: int
    dropped: tuple[Dropped, ...]
    coefficients: int
    log_likelihood: float
    aic: float
    deviance: float
    deviance_explained: float
    theta: float | None
    theta_se: float | None
    sigma: float | None
    pearson_dispersion: float | None
    path: tuple[Step, ...]
    splines: tuple[SplineKnots, ...]
    cells: tuple[Cell, ...]
    inflation: tuple[Inflation, ...]
    influence: tuple[Influence, ...]
    residuals: Residuals
    aliased: tuple[str, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class SoakPeriod:
    years: tuple[int, int]
    rows: int
    parameters: tuple[ParameterEstimate, ...]
    cpue_at_standard: float


@dataclass(frozen=True)
class SoakYear:
    """Mean CPUE, as observed and at the standard soak."""

    year: int
    rows: int
    nominal: float
    nominal_se: float | None
    value: float
    se: float | None


@dataclass(frozen=True)
class SoakStandardized(Result):
    standard_days: float
    periods: tuple[SoakPeriod, ...]
    cpue: tuple[SoakYear, ...]
    rows_read: int
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class SeasonDepletion:
    """One season's regression. Values are None where the season cannot give them."""

    year: int
    intervals: int
    catchability: float | None = None
    catchability_se: float | None = None
    initial_abundance: float | None = None
    adjusted_r2: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class PeriodCatchability:
    years: tuple[int, int]
    seasons_used: tuple[int, ...]
    catchability: float | None
    se: float | None


@dataclass(frozen=True)
class Catchabilities(Result):
    seasons: tuple[SeasonDepletion, ...]
    periods: tuple[PeriodCatchability, ...]
    ratio: float | None
    """The last period's mean catchability over that of the period before it."""
    log_ratio_se: float | None
    rows_read: int
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...] = ()
