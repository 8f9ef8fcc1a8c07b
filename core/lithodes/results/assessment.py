"""What an assessment returns. Field names are those of the JSON output and of the RPC messages.

Biomass and catch are in `biomass_unit`, numbers in `numbers_unit`, and rates are per year. A
standard error is None where the fit cannot support one.
"""

from collections.abc import Callable, Iterable
from dataclasses import InitVar, dataclass

from lithodes.results.result import Result
from lithodes.results.tables import Table


@dataclass(frozen=True)
class YearEstimate:
    year: int
    value: float
    se: float | None = None


@dataclass(frozen=True)
class ParameterEstimate:
    name: str
    value: float
    se: float | None


@dataclass(frozen=True)
class Likelihood:
    """Weighted negative log-likelihoods, which add up to the objective."""

    catch: float = 0.0
    index: float = 0.0
    size: float = 0.0
    recruitment: float = 0.0
    tagging: float = 0.0
    penalties: float = 0.0
    priors: float = 0.0


@dataclass(frozen=True)
class LikelihoodTerm:
    """What one data series or penalty adds to its component."""

    component: str
    name: str
    value: float


@dataclass(frozen=True)
class Verdict:
    """The checks of a fit, with parameters by name."""

    steepest: str = ""
    """The parameter with the largest gradient."""
    hessian_positive_definite: bool = True
    on_bound: tuple[str, ...] = ()
    not_identified: tuple[str, ...] = ()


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


@dataclass(frozen=True)
class Assessment(Result):
    stock: str
    simulated: bool
    """Some data are simulated: the result is a demonstration and not advice."""
    biomass_unit: str
    numbers_unit: str
    fitted: bool
    """False if the model was only evaluated at its starting values."""
    converged: bool
    max_gradient: float
    objective: float
    likelihood: Likelihood
    likelihood_terms: tuple[LikelihoodTerm, ...]
    verdict: Verdict
    advice: Advice | None
    """None if the stock asks for none, or if an unconverged fit cannot give any."""
    mmb: tuple[YearEstimate, ...]
    recruitment: tuple[YearEstimate, ...]
    parameters: tuple[ParameterEstimate, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    determination: Determination | None = None
    empirical_f: tuple[YearEstimate, ...] = ()
    """For a stock whose catch is taken as known, the F that each year's catch implies."""
    parts: tuple["Assessment", ...] = ()
    """For a stock made of sub-stocks, each one's result."""
    fallback: "Assessment | None" = None
    """A simpler assessment of the same stock, if it asks for one."""
    detail: InitVar["Callable[[Assessment], Iterable[Table]] | None"] = None
    """Gives the tables that need its stock. As no field, it stays out of JSON and comparisons."""

    def __post_init__(self, detail: "Callable[[Assessment], Iterable[Table]] | None") -> None:
        super().__post_init__()
        vars(self)["detail"] = detail

    def further(self) -> Iterable[Table]:
        detail = vars(self)["detail"]
        return detail(self) if detail else ()
