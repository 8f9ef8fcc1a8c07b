"""How fishery records become an index of abundance, or a catchability."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple, TypeAlias

from pydantic import AfterValidator, Field

from lithodes.files.header import column_name
from lithodes.kinds.settings import Method
from lithodes.maths import Array
from lithodes.results import Finding, ParameterEstimate

if TYPE_CHECKING:
    from numpy.random import Generator

    from lithodes.kinds.cpue.covariates import Covariate, Factor
    from lithodes.kinds.cpue.design import Design
    from lithodes.kinds.cpue.glm import Abundance, Glm, Sample, Selection
    from lithodes.kinds.cpue.likelihood import Likelihood, Slopes
    from lithodes.kinds.cpue.records import Records
    from lithodes.kinds.cpue.reported import Cell, SeasonDepletion, Step, Trial

__all__ = [
    "TYPE_CHECKING",  # 0.1.0 promised it.
    "Abundance",
    "Cell",
    "CleaningStep",
    "Code",
    "ColumnName",
    "Covariate",
    "CpueFamily",
    "CpueIndex",
    "DepletionEstimator",
    "Design",
    "Factor",
    "FittedCurve",
    "Glm",
    "Likelihood",
    "Records",
    "Sample",
    "SeasonDepletion",
    "Selection",
    "Slopes",
    "SoakCurve",
    "Step",
    "Trial",
]

_HOMES = {
    "covariates": ("Covariate", "Factor"),
    "design": ("Design",),
    "likelihood": ("Likelihood", "Slopes"),
    "glm": ("Abundance", "Glm", "Sample", "Selection"),
    "records": ("Records",),
    "reported": ("Cell", "SeasonDepletion", "Step", "Trial"),
}


def __getattr__(name: str) -> Any:
    # Every command loads the plugins, and few of them fit a CPUE model.
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


ColumnName: TypeAlias = Annotated[
    str, Field(min_length=1, max_length=200), AfterValidator(column_name)
]
"""A setting that names a column, in any case or spacing."""
Code: TypeAlias = Annotated[str, Field(coerce_numbers_to_str=True)]
"""A level of a factor, such as a gear code or a block."""


class CleaningStep(Method):
    """A change to the records, made before anything is fitted.

    Example: raw.cpue.options.cleaning = [...]
    """

    kind: ClassVar[str] = "cpue_cleaning"

    def amounts(self) -> tuple[str, ...]:
        """The columns that it reads as numbers, in which codes such as -9 then count as blank."""
        return ()

    def apply(self, records: "Records") -> "Records":
        """Take rows out with `Records.drop`, which keeps the count and the reason."""
        raise NotImplementedError


class CpueFamily(Method):
    """An error distribution for catch rates, with its procedure for choosing terms.

    Example: raw.cpue.options.family = ...
    """

    kind: ClassVar[str] = "cpue_family"
    fits_zeros: ClassVar[bool]
    fits_smooths: ClassVar[bool] = False
    """Whether it honours a design's `penalties`. If not, it is never given a term with any."""

    def likelihood(self, count: Array) -> "Likelihood | None":
        """That of these catches, if it depends on each one's log mean alone."""
        return None

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        raise NotImplementedError

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        raise NotImplementedError

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> Array:
        raise NotImplementedError


class CpueIndex(Method):
    """The term that stands for abundance, and how its coefficients become one value a year.

    Example: raw.cpue.options.index = ...
    """

    kind: ClassVar[str] = "cpue_index"

    def columns(self) -> tuple[str, ...]:
        """Those that it needs beside the year."""
        return ()

    def strata(self, records: "Records", years: "Factor") -> "Factor":
        raise NotImplementedError

    def abundance(
        self, records: "Records", sample: "Sample", coefficients: Array, variances: Array
    ) -> "Abundance":
        """The coefficients and variances are those of the strata."""
        raise NotImplementedError


class FittedCurve(NamedTuple):
    parameters: tuple[ParameterEstimate, ...]
    cpue_at: Callable[[Array], Array]
    warnings: tuple[Finding | str, ...] = ()


class SoakCurve(Method):
    """Catch per pot against days in the water, for `soak-curve`.

    Example: curve = ...
    """

    kind: ClassVar[str] = "soak_curve"

    def fit(self, days: Array, cpue: Array) -> FittedCurve:
        raise NotImplementedError


class DepletionEstimator(Method):
    """Catchability from the fall in catch rates during one season, for `leslie`.

    Example: estimator = ...
    """

    kind: ClassVar[str] = "depletion"

    def fit(self, year: int, cpue: Array, removed: Array) -> "SeasonDepletion":
        """Each interval's CPUE and the season's catch before it, in order of time."""
        raise NotImplementedError
