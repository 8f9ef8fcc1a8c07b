"""What passes between core and the plugins that fit a CPUE model and make its index."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from lithodes.errors import Place
from lithodes.kinds.cpue.covariates import Covariate, Factor, Floats
from lithodes.kinds.cpue.design import Design
from lithodes.kinds.cpue.records import Records
from lithodes.kinds.cpue.reported import Cell, Step
from lithodes.results import Finding


@dataclass(frozen=True, eq=False)
class Sample:
    """The rows that are fitted."""

    count: Floats
    effort: Floats
    years: Factor
    strata: Factor
    """The term that the index is made from: years, or cells of year and block."""
    place: Place
    without_catch: Records | None = None
    """The rows that were set aside, if the family fits no zeros."""

    @property
    def rows(self) -> int:
        return len(self.count)

    def design(self, terms: Sequence[Covariate]) -> Design:
        return Design((self.strata, *terms), self.rows)


@dataclass(frozen=True, eq=False)
class Glm:
    """One fitted model of log CPUE."""

    design: Design
    coefficients: Floats
    log_likelihood: float
    deviance: float
    converged: bool = True
    theta: float | None = None
    sigma: float | None = None
    power: float | None = None
    phi: float | None = None
    """The variance is phi times a power of the mean: the Tweedie's `power`, or the gamma's 2."""
    precisions: Floats | None = None
    """The penalty on each coefficient, if any has one."""
    shrinkage: Floats | None = None
    """The share of each coefficient's degree of freedom that the penalties take away."""
    smoothing_df: float = 0.0
    """What an information criterion adds for having estimated the penalties."""

    @property
    def terms(self) -> tuple[Covariate, ...]:
        """Those beside the strata."""
        return self.design.covariates[1:]

    @property
    def formula(self) -> str:
        return " + ".join(one.name for one in self.design.covariates)

    @property
    def estimated(self) -> int:
        """How many coefficients."""
        return self.design.rank

    @property
    def edf(self) -> float:
        """The coefficients' effective degrees of freedom."""
        return self.design.rank - (0.0 if self.shrinkage is None else float(self.shrinkage.sum()))

    @property
    def df(self) -> float:
        """Theta, sigma or phi counts as a parameter, and so does a power."""
        return self.edf + self.smoothing_df + 1 + (self.power is not None)

    @property
    def aic(self) -> float:
        return -2 * self.log_likelihood + 2 * self.df

    def expected(self, sample: Sample) -> Floats:
        """Each row's fitted count."""
        return sample.effort * np.exp(np.minimum(self.design.times(self.coefficients), 300))


@dataclass(frozen=True, eq=False)
class Selection:
    """The chosen model, and how it was reached."""

    fit: Glm
    covariance: Floats
    deviance_explained: float
    path: tuple[Step, ...]
    theta_se: float | None = None
    pearson_dispersion: float | None = None
    warnings: tuple[Finding | str, ...] = ()
    parts: Mapping[str, "Selection"] = field(default_factory=dict)
    """By name, the models that were joined to make this one."""


@dataclass(frozen=True, eq=False)
class Abundance:
    """The logarithm of each year's abundance, up to a constant."""

    log_values: Floats
    slopes: Floats
    """Its derivatives. Axes: year, stratum."""
    log_bias_corrected: Floats | None = None
    cells: tuple[Cell, ...] = ()
    warnings: tuple[Finding | str, ...] = ()
