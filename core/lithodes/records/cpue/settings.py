"""Everything that can be asked of a table of fishery records."""

from itertools import pairwise
from typing import Annotated, Any, Self, TypeAlias

from pydantic import AfterValidator, Field, model_validator

from lithodes.kinds.cpue import (
    CleaningStep,
    ColumnName,
    CpueFamily,
    CpueIndex,
    DepletionEstimator,
    SoakCurve,
)
from lithodes.kinds.settings import Positive, Settings, Years
from lithodes.records.cpue.terms import Knots, Term, Terms, check_smooths


def _by_default(plugin: str) -> Any:
    return Field(default=plugin, validate_default=True)


def _in_sequence(periods: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
    for earlier, later in pairwise(periods):
        if later[0] <= earlier[1]:
            raise ValueError(f"the period from {later[0]} must start after {earlier[1]}")
    return periods


Periods: TypeAlias = Annotated[
    tuple[Years, ...], Field(max_length=300), AfterValidator(_in_sequence)
]


class Cleaning(Settings):
    """Which rows of a table to use."""

    year: ColumnName = "year"
    """The column of years."""
    cleaning: Annotated[tuple[CleaningStep, ...], Field(max_length=100)] = ()
    """Steps that drop or recode rows. They are applied in order, to all years."""
    years: Years | None = None
    """The years to keep after the cleaning. The default is all."""
    columns: dict[ColumnName, ColumnName] = Field(default_factory=dict)
    """The table's own name for any column, by the name that these settings use, as in `{ year =
    "opening" }`."""

    def factors(self) -> list[str]:
        return []

    def amounts(self) -> list[str]:
        """The columns that are read as numbers which cannot be negative."""
        return []

    def measurements(self) -> list[str]:
        """The other columns that are read as numbers."""
        return [column for step in self.cleaning for column in step.amounts()]


class CatchRates(Cleaning):
    count: ColumnName
    """The column of catch, in crab or in weight."""
    effort: ColumnName | None = None
    """The column of effort, such as pot lifts. Without it, each row is one unit of effort."""

    @model_validator(mode="before")
    @classmethod
    def _takes_a_named_effort(cls, given: Any) -> Any:
        is_named = isinstance(given, dict) and "effort" in (given.get("columns") or ())
        return given | {"effort": given.get("effort") or "effort"} if is_named else given

    def amounts(self) -> list[str]:
        return [self.count, *([self.effort] if self.effort else [])]

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if len({self.year, self.count, self.effort}) < 3:
            raise ValueError("the year, the count and the effort must be different columns")
        return self


class Standardization(CatchRates):
    """How a table of catch and effort becomes an index."""

    family: CpueFamily = _by_default("negbin")
    """The distribution of the catch, with its way of choosing among the terms."""
    terms: Terms = ()
    """The terms to choose among, as in `"vessel, month, ns(soak, 4), s(depth)"`. A bare column is a
    factor. The year is always in."""
    force: Terms = ()
    """Terms that stay in. A bare name stands for that column's term in `terms`."""
    knots: Knots = Field(default_factory=dict)
    """The knots of any smooth, by its column, where they are not to be taken from the rows."""
    index: CpueIndex = _by_default("canonical")
    """How the fitted model becomes one value a year."""
    row_residuals: bool = False
    """Return each row's residual, and not only their summary."""

    @model_validator(mode="after")
    def _check_terms(self) -> Self:
        for term in (*self.terms, *self.force):
            if self.count in term.columns:
                raise ValueError(f"{term.label} is the count, so it cannot also be a term")
            if self.year in term.columns and not term.is_factor:
                raise ValueError(f"{term.label}: the year is always in, as a factor")
            if term.basis and not self.family.fits_smooths:
                raise ValueError(f"{term.label}: the {self.family.name} family fits no smooths")
        for term in self.force:
            for other in map(self._offered_with, term.columns):
                if other and not term.is_factor and not term.is_like(other):
                    raise ValueError(f"{term.label} is forced, but {other.label} is offered")
        check_smooths(self.knots, [*self.forced(), *self.offered()])
        return self

    def _offered_with(self, column: str) -> Term | None:
        return next((term for term in self.terms if column in term.columns), None)

    def measurements(self) -> list[str]:
        terms = (term for term in (*self.terms, *self.force) if term.is_measured)
        return [*super().measurements(), *(column for term in terms for column in term.columns)]

    def factors(self) -> list[str]:
        return [term.column for term in (*self.forced(), *self.offered()) if not term.is_measured]

    def forced(self) -> list[Term]:
        terms = (self._offered_with(one.column) or one for one in self.force)
        return [term for term in dict.fromkeys(terms) if term.column != self.year]

    def offered(self) -> list[Term]:
        forced = self.forced()
        return [term for term in self.terms if term.column != self.year and term not in forced]


class SoakStandardization(CatchRates):
    """How catch rates are brought to one soak time."""

    soak: ColumnName
    """The column of soak times, in days."""
    standard_days: Positive
    """The soak time, in days, to which each pot's catch is scaled."""
    periods: Periods = ()
    """Spans of years, each with a curve of its own. Without them, all years share one."""
    curve: SoakCurve = _by_default("zhou_shirley")
    """The curve of catch against soak time."""

    def amounts(self) -> list[str]:
        return [*super().amounts(), self.soak]


class Depletion(CatchRates):
    """How catchability is estimated within each season, and compared between periods."""

    time: ColumnName
    """The column that orders a season's rows: numbers that rise through it, or dates if
    `interval_days` is given."""
    interval_days: Annotated[int, Field(ge=1, le=366)] | None = None
    """Dates are grouped into intervals of this many days."""
    periods: Periods = ()
    """Spans of years, each with a mean catchability. The last is compared with the one before."""
    significance: Annotated[float, Field(gt=0, le=1)] = 0.05
    """A period's mean takes only the seasons whose two-sided P is below this."""
    estimator: DepletionEstimator = _by_default("leslie")
    """How catchability is estimated from the fall in catch rates."""

    def measurements(self) -> list[str]:
        return [*super().measurements(), self.time]
