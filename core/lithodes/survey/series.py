"""A series of survey estimates, and the choices that make it ready to smooth."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from lithodes.errors import InputError, Place
from lithodes.files.labels import label_key
from lithodes.kinds.settings import Positive, Settings, Year
from lithodes.results import Finding, Severity, about_cases, listed
from lithodes.results.findings import Case

TABLE, RELATIVE_TABLE = "survey", "relative_index"
MAX_YEARS = 300
MAX_STRATA = 200
SIGMA_BOUNDS = (0.001, 5.0)
_CV_BOUNDS = (1e-6, 1000.0)
LARGEST_BIOMASS = 1e15
_NEIGHBOURS, _DOUBTFUL_TIMES, _ABSURD_TIMES = 3, 8.0, 50.0
# No survey of positive catches has a CV near this, so the column is probably in percent.
_DOUBTFUL_CV = 3.0


@dataclass(frozen=True)
class Survey:
    """One estimate, from a table, from hauls or from an index."""

    year: int
    biomass: float
    cv: float
    place: Place
    stratum: str | None = None

    def __str__(self) -> str:
        return f"{self.year} ({self.stratum})" if self.stratum else str(self.year)


class LogSigmaPrior(Settings):
    """Normal, on the natural logarithm of sigma."""

    mean: Annotated[float, Field(ge=-20, le=20)]
    """The mean of the natural logarithm of sigma."""
    sd: Annotated[float, Field(ge=0.001, le=1000)]
    """The standard deviation of that logarithm."""


class SmootherSettings(Settings):
    """A random walk in log biomass, whose yearly step has the standard deviation sigma."""

    first_year: Year | None = None
    """The first year of the walk; earlier surveys are left out. The default is that of the first
    survey."""
    last_year: Year | None = None
    """The last year of the walk; later surveys are left out. The default is that of the last
    survey."""
    project_to: Year | None = None
    """Carry the walk on to this year, without leaving out any later survey."""
    zeros: Literal["refuse", "drop", "replace"] = "refuse"
    """What to do with a survey that caught nothing, which has no logarithm: `refuse` it, `drop` it,
    or `replace` it by `zero_biomass`. The last two move the answer, and give a finding."""
    zero_biomass: Annotated[float, Field(gt=0, le=LARGEST_BIOMASS)] | None = None
    """The biomass that replaces a zero, in the stock's unit; for `lithodes smooth`, in tonnes."""
    zero_cv: Positive = 1.5
    """The CV of a zero that is replaced."""
    prior: LogSigmaPrior | None = None
    """A normal prior on the logarithm of sigma, for a series too short or noisy to estimate it."""
    sigma: Annotated[float, Field(ge=SIGMA_BOUNDS[0], le=SIGMA_BOUNDS[1])] | None = None
    """Hold sigma at this value, and do not estimate it. The words of `process_error` may be given
    here too."""
    process_error: Literal["shared", "by-stratum"] = "shared"
    """Whether the strata have one `shared` sigma, or each its own."""
    catchability: Literal["shared", "by-stratum"] = "by-stratum"
    """Whether a relative index has one `shared` scale, or one in each stratum."""
    cv: dict[Year, Positive] = Field(default_factory=dict)
    """CVs that replace the table's in some years, as in `{ 2002 = 0.4 }`."""

    @model_validator(mode="before")
    @classmethod
    def _sigma_in_words(cls, given: Any) -> Any:
        sigma = given.get("sigma") if isinstance(given, dict) else None
        if isinstance(sigma, str) and sigma[:1].isalpha():
            return {**given, "sigma": None, "process_error": sigma.lower().replace("_", "-")}
        return given

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.zeros == "replace" and self.zero_biomass is None:
            raise ValueError("to replace zeros, give the biomass that replaces them (zero_biomass)")
        if self.zeros != "replace" and self.model_fields_set & {"zero_biomass", "zero_cv"}:
            raise ValueError("zero_biomass and zero_cv apply only when zeros is replace")
        if self.prior and self.sigma:
            raise ValueError("a fixed sigma cannot also have a prior")
        if self.sigma and self.process_error != "shared":
            raise ValueError("a fixed sigma is shared by all strata")
        if self.last_year is not None and not self.covers(self.last_year):
            raise ValueError("the first year is after the last")
        return self

    def covers(self, year: int) -> bool:
        return (self.first_year or 0) <= year and (self.last_year is None or year <= self.last_year)

    def notes_on_years(self, surveyed: Iterable[int]) -> list[str]:
        outside = sorted({year for year in surveyed if not self.covers(year)})
        note = f"Surveys outside the chosen years are left out: {listed(outside)}."
        return [note] if outside else []


@dataclass(frozen=True)
class Series:
    years: range
    strata: tuple[str | None, ...]
    observed: tuple[Survey, ...]
    """The surveys within the years, zeros included."""
    fitted: tuple[Survey, ...]
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    relative: tuple[Survey, ...] = ()
    """The values of a relative index that are fitted."""

    @property
    def last_seen(self) -> int:
        return max(one.year for one in (*self.observed, *self.relative))


def prepared(
    surveys: Sequence[Survey],
    settings: SmootherSettings,
    place: Place,
    relative: Sequence[Survey] = (),
) -> Series:
    if unknown := sorted(settings.cv.keys() - {one.year for one in surveys}):
        raise InputError(f"there is no survey in {listed(unknown)}", place, "cv")
    observed = [
        replace(one, cv=settings.cv.get(one.year, one.cv))
        for one in surveys
        if settings.covers(one.year)
    ]
    if not observed:
        raise InputError("there is no survey between the first year and the last", place, "year")
    index = [one for one in relative if settings.covers(one.year)]
    years = _years([*observed, *index], settings)
    strata = tuple(dict.fromkeys(one.stratum for one in observed))
    if len(years) > MAX_YEARS:
        problem = f"{years[0]} to {years[-1]} is over the limit of {MAX_YEARS} years"
        raise InputError(problem, place, "year")
    if len(strata) > MAX_STRATA:
        raise InputError(f"there are over the limit of {MAX_STRATA} strata", place, "stratum")
    fitted, findings = _without_zeros(observed, settings)
    findings += _about_zeros_in_index(index, settings)
    index = [one for one in index if one.biomass]
    for one in (*fitted, *index):
        if not _CV_BOUNDS[0] <= one.cv <= _CV_BOUNDS[1] or not math.isfinite(one.biomass):
            problem = "the CV of {} should be from {:g} to {:g}, not {:g}"
            raise InputError(problem.format(one, *_CV_BOUNDS, one.cv), one.place, "cv")
    if doubtful := [one for one in observed if one.cv > _DOUBTFUL_CV]:
        message = f"A CV is a fraction, not a percentage. Check {listed(doubtful)}."
        findings.append(Finding("cv_in_percent", "serious", message, *_place_of(doubtful)))
    if doubtful := [one for one in index if one.cv > _DOUBTFUL_CV]:
        message = f"A CV is a fraction. Check the relative index of {listed(doubtful)}."
        findings.append(Finding("cv_in_percent", "serious", message, RELATIVE_TABLE))
    if not fitted:
        raise InputError("no survey above zero is left to smooth", place, "biomass_t")
    left = {one.stratum for one in fitted}
    lead = "These strata have no survey above zero in the chosen years, and add nothing"
    empty = (Case(str(o.stratum), TABLE, o.stratum) for o in surveys if o.stratum not in left)
    findings += about_cases("strata_left_out", "doubt", lead, empty)
    strata = tuple(name for name in strata if name in left)
    notes = [f"The CV of {year} is set to {cv:g}." for year, cv in settings.cv.items()]
    notes += settings.notes_on_years(one.year for one in (*surveys, *relative))
    placed = tuple(_in_its_stratum(one, strata) for one in index)
    if len({(one.year, one.stratum) for one in placed}) < len(placed):
        raise InputError("a year of one stratum is given twice", placed[0].place, "stratum")
    findings += _slips_in_index(placed)
    return Series(
        years, strata, tuple(observed), tuple(fitted), tuple(findings), tuple(notes), placed
    )


def _in_its_stratum(one: Survey, strata: Sequence[str | None]) -> Survey:
    by_key = {label_key(name or ""): name for name in strata}
    if len(strata) == 1 and None in (one.stratum, strata[0]):
        return replace(one, stratum=strata[0])
    if label_key(one.stratum or "") not in by_key:
        problem = (
            f"the relative index must be of the survey's strata, {listed(strata)}. For an index "
            "of several together, add up their surveys first"
        )
        raise InputError(problem, one.place, "stratum")
    return replace(one, stratum=by_key[label_key(one.stratum or "")])


def _slips_in_index(index: Sequence[Survey]) -> Iterator[Finding]:
    """The walk follows a value in the wrong unit, most of all in a year with no survey."""
    for stratum in dict.fromkeys(one.stratum for one in index):
        own = sorted((one for one in index if one.stratum == stratum), key=lambda one: one.year)
        for at, one in enumerate(own if len(own) > _NEIGHBOURS else ()):
            near = own[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1]
            usual = median(other.biomass for other in near if other is not one)
            times = max(one.biomass / usual, usual / one.biomass)
            if times > _DOUBTFUL_TIMES and math.log(times) > 4 * math.log1p(one.cv**2) ** 0.5:
                message = (
                    f"The relative index of {one} is {one.biomass:g}, and those around it are "
                    f"about {usual:g}. Check it and its unit."
                )
                severity: Severity = "serious" if times > _ABSURD_TIMES else "doubt"
                yield Finding(
                    "far_from_series", severity, message, RELATIVE_TABLE, stratum, one.year
                )


def _about_zeros_in_index(index: Sequence[Survey], settings: SmootherSettings) -> list[Finding]:
    zeros = [one for one in index if not one.biomass]
    if zeros and settings.zeros == "refuse":
        problem = f"the index of {zeros[0]} is zero, which has no logarithm; choose zeros: drop"
        raise InputError(problem, zeros[0].place, "index")
    lead = "Zeros of the relative index are dropped, which raises the estimate"
    cases = (Case(str(one), RELATIVE_TABLE, one.stratum, one.year) for one in zeros)
    return about_cases("zero_surveys_dropped", "doubt", lead, cases)


def _years(observed: Sequence[Survey], settings: SmootherSettings) -> range:
    surveyed = [one.year for one in observed]
    first = min(surveyed) if settings.first_year is None else settings.first_year
    return range(first, max(*surveyed, settings.last_year or 0, settings.project_to or 0) + 1)


def _without_zeros(
    observed: Sequence[Survey], settings: SmootherSettings
) -> tuple[list[Survey], list[Finding]]:
    zeros = [one for one in observed if one.biomass == 0]
    kept = [one for one in observed if one.biomass > 0]
    if not zeros:
        return kept, []
    if settings.zeros == "refuse":
        problem = (
            f"the survey of {zeros[0]} is zero, which has no logarithm; "
            "choose zeros: drop, or replace with a small biomass"
        )
        raise InputError(problem, zeros[0].place, "biomass_t")
    if settings.zero_biomass is None:
        message = f"Zero surveys are dropped, which raises the estimate: {listed(zeros)}."
        return kept, [Finding("zero_surveys_dropped", "doubt", message, *_place_of(zeros))]
    small, cv = settings.zero_biomass, settings.zero_cv
    message = (
        f"Zero surveys are replaced by {small:g} with a CV of {cv:g}: {listed(zeros)}. "
        "The estimate depends on that choice."
    )
    replaced = [*kept, *(replace(one, biomass=small, cv=cv) for one in zeros)]
    return replaced, [Finding("zero_surveys_replaced", "doubt", message, *_place_of(zeros))]


def _place_of(surveys: Sequence[Survey]) -> tuple[str, str | None, int | None]:
    """The table, and the stratum and year as far as they share them."""
    strata, years = {one.stratum for one in surveys}, {one.year for one in surveys}
    stratum = strata.pop() if len(strata) == 1 else None
    return TABLE, stratum, years.pop() if len(years) == 1 else None
