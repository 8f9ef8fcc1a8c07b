"""What an assessment returns. Field names are those of the JSON output and of the RPC messages.

Biomass and catch are in `biomass_unit`, numbers in `numbers_unit`, and rates are per year. A
standard error is None where the fit cannot support one.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import InitVar, dataclass, field

from lithodes.results.advice import (
    Advice,
    Determination,
    advice_tables,
    converted_advice_table,
    determination_table,
)
from lithodes.results.earlier import Earlier
from lithodes.results.inputs import Input, inputs_table
from lithodes.results.minima import FoundMinimum, Search, search_tables
from lithodes.results.result import Result
from lithodes.results.stacking import by_part, by_title, prefixed
from lithodes.results.tables import PER_YEAR, Column, Table, yearly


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
    likelihood: Likelihood = Likelihood()
    likelihood_terms: tuple[LikelihoodTerm, ...] = ()
    verdict: Verdict = Verdict()
    advice: Advice | None = None
    """None if the stock asks for none, or if an unconverged fit cannot give any."""
    mmb: tuple[YearEstimate, ...] = ()
    recruitment: tuple[YearEstimate, ...] = ()
    parameters: tuple[ParameterEstimate, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    determination: Determination | None = None
    empirical_f: tuple[YearEstimate, ...] = ()
    """For a stock whose catch is taken as known, the F that each year's catch implies."""
    parts: tuple["Assessment", ...] = ()
    """For a stock made of sub-stocks, each one's result."""
    fallback: "Assessment | None" = None
    """A simpler assessment of the same stock, if it asks for one."""
    inputs: tuple[Input, ...] = field(default=(), compare=False, kw_only=True)
    """The data that were read. The same data give an equal result, whatever their files' names."""
    minima: tuple[FoundMinimum, ...] = field(default=(), kw_only=True)
    """Those that a length-based fit met, lowest first. One is reported."""
    search: Search | None = field(default=None, kw_only=True)
    """None if the fit descended only once."""
    tonnes_per_unit: float | None = field(default=None, compare=False, kw_only=True)
    """The tonnes in one `biomass_unit`. None if that label is unknown or in doubt."""
    detail: InitVar["Callable[[Assessment], Iterable[Table]] | None"] = field(
        default=None, kw_only=True
    )
    """Gives the tables that need its stock. As no field, it stays out of JSON and comparisons."""
    earlier: InitVar[tuple[Earlier, ...]] = field(default=(), kw_only=True)
    """Earlier assessments in its own unit, for its status table. No field either."""

    def __post_init__(
        self,
        said_before: tuple[str, ...],
        detail: "Callable[[Assessment], Iterable[Table]] | None",
        earlier: tuple[Earlier, ...],
    ) -> None:
        super().__post_init__(said_before)
        vars(self).update(detail=detail, earlier=earlier)

    def tidy(self) -> Iterator[Table]:
        unit = self.biomass_unit
        advice, *behind_advice = advice_tables(self.advice, unit)
        yield advice
        yield self._summary()
        yield yearly(
            "mmb",
            "Mature male biomass in each fitted year.",
            self.mmb,
            Column("MMB", unit, about="Mature male biomass (MMB)."),
        )
        yield from behind_advice
        yield converted_advice_table(self.advice, self.tonnes_per_unit)
        yield determination_table(self.determination, unit)
        about = "Recruits, by the year in which they join the model."
        yield yearly(
            "recruitment",
            about,
            self.recruitment,
            Column("Recruits", self.numbers_unit, about="The number of recruits, of both sexes."),
        )
        about = "The F that each year's catch implies, where catch is taken as known."
        yield yearly("empirical_f", about, self.empirical_f, Column("Empirical F", PER_YEAR, 3))
        yield from self._estimates()
        yield inputs_table(self.inputs)
        yield from search_tables(self.search, self.minima, unit)
        yield from by_part((name, one.tidy()) for name, one in by_title(self.parts).items())
        if self.fallback:
            yield from prefixed("fallback", [*self.fallback.tidy(), self.fallback.findings_table()])

    def further(self) -> Iterator[Table]:
        if detail := vars(self).get("detail"):
            yield from detail(self)
        yield from by_part((name, one.further()) for name, one in by_title(self.parts).items())
        yield from prefixed("fallback", self.fallback.further() if self.fallback else ())

    def _summary(self) -> Table:
        return Table.of(
            "summary",
            "Whether the model was fitted, and the checks of the fit.",
            [self],
            stock=Column("Stock"),
            fitted=Column(
                "Fitted",
                type="logical",
                about="The model was fitted, and not only evaluated at its starts.",
            ),
            converged=Column("Converged"),
            objective=Column("Objective", form=",.3f"),
            parameters=Column(
                "Parameters",
                of=lambda one: len(one.parameters),
                type="integer",
                about="How many parameters are estimated.",
            ),
            max_gradient=Column("Largest gradient", form=".1e"),
            steepest=Column(
                "Its parameter",
                of="verdict.steepest",
                type="text",
                about="The parameter with that slope.",
            ),
            hessian_positive_definite=Column(
                "Hessian positive definite",
                of="verdict.hessian_positive_definite",
                type="logical",
                about="The objective curves upward in every direction.",
            ),
        )

    def _estimates(self) -> Iterator[Table]:
        yield Table.of(
            "likelihood",
            "Weighted negative log-likelihoods by component, which add up to the objective.",
            ({"component": name, "value": one} for name, one in vars(self.likelihood).items()),
            component=Column("Component"),
            value=Column("Value", form=",.3f", about="What it adds to the objective."),
        )
        yield Table.of(
            "likelihood_terms",
            "What each data series or penalty adds to its component of the likelihood.",
            self.likelihood_terms,
            component=Column("Component"),
            term=Column("Term", of="name"),
            value=Column("Value", form=",.3f", about="What it adds to the objective."),
        )
        flags = {
            **dict.fromkeys(self.verdict.not_identified, "not identified"),
            **dict.fromkeys(self.verdict.on_bound, "on a bound"),
        }
        yield Table.of(
            "parameters",
            "Parameters as estimated, and as --start takes them. A log or an offset stays one.",
            self.parameters,
            parameter=Column("Parameter", of="name"),
            value=Column("Estimate", about="The estimate, in the parameter's own unit."),
            se=Column("SE", form=3),
            flag=Column(
                "Flag",
                of=lambda one: flags.get(one.name, ""),
                type="text",
                about="on a bound, not identified, or blank.",
            ),
        )
