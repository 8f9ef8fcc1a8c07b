"""How fishery records become an index of abundance, or a catchability."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from lithodes.kinds.settings import Method

if TYPE_CHECKING:
    from numpy.random import Generator

    from lithodes.kinds.cpue.design import Covariate, Factor, Floats
    from lithodes.kinds.cpue.glm import Abundance, Glm, Sample, Selection
    from lithodes.kinds.cpue.records import Records
    from lithodes.kinds.cpue.results import SeasonDepletion
    from lithodes.results import ParameterEstimate


class CleaningStep(Method):
    """A change to the records, made before anything is fitted."""

    kind: ClassVar[str] = "cpue_cleaning"

    def apply(self, records: "Records") -> "Records":
        """Take rows out with `Records.drop`, which keeps the count and the reason."""
        raise NotImplementedError


class CpueFamily(Method):
    """An error distribution for catch rates, with its procedure for choosing terms."""

    kind: ClassVar[str] = "cpue_family"
    fits_zeros: ClassVar[bool]

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        raise NotImplementedError

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        raise NotImplementedError

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> "Floats":
        raise NotImplementedError


class CpueIndex(Method):
    """The term that stands for abundance, and how its coefficients become one value a year."""

    kind: ClassVar[str] = "cpue_index"

    def columns(self) -> tuple[str, ...]:
        """Those that it needs beside the year."""
        return ()

    def strata(self, records: "Records", years: "Factor") -> "Factor":
        raise NotImplementedError

    def abundance(
        self, records: "Records", sample: "Sample", coefficients: "Floats", variances: "Floats"
    ) -> "Abundance":
        """The coefficients and variances are those of the strata."""
        raise NotImplementedError


class FittedCurve(NamedTuple):
    parameters: tuple["ParameterEstimate", ...]
    cpue_at: Callable[["Floats"], "Floats"]
    warnings: tuple[str, ...] = ()


class SoakCurve(Method):
    """Catch per pot against days in the water."""

    kind: ClassVar[str] = "soak_curve"

    def fit(self, days: "Floats", cpue: "Floats") -> FittedCurve:
        raise NotImplementedError


class DepletionEstimator(Method):
    """Catchability from the fall in catch rates during one season."""

    kind: ClassVar[str] = "depletion"

    def fit(self, year: int, cpue: "Floats", removed: "Floats") -> "SeasonDepletion":
        """Each interval's CPUE and the season's catch before it, in order of time."""
        raise NotImplementedError
