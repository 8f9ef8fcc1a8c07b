"""The error distributions. Their numerics load only when one is used."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from lithodes.kinds import NotNegative, Share
from lithodes.kinds.cpue import CpueFamily
from lithodes.maths import Array

if TYPE_CHECKING:
    from numpy.random import Generator

    from lithodes.kinds.cpue import Covariate, Glm, Sample, Selection


class Lognormal(CpueFamily):
    """Normal errors in log CPUE, with terms chosen by stepwise AIC from the full model.

    Norton Sound red king crab assessment (2023), Appendix B.
    """

    name = "lognormal"
    fits_zeros = False

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        from lithodes_plugins.cpue import least_squares

        return least_squares.fit(sample, terms)

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        from lithodes_plugins.cpue import least_squares

        return least_squares.select(sample, forced, offered)

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> Array:
        from lithodes_plugins.cpue import least_squares

        return least_squares.quantile_residuals(sample, fit)


class Delta(CpueFamily):
    """A binomial model of which rows have catch, and another family for those that do."""

    fits_zeros = True
    positive: ClassVar[type[CpueFamily]]

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        from lithodes_plugins.cpue.delta import Parts

        if sample.count.all():
            return self.positive().fit(sample, terms)
        return Parts(sample, terms, self.positive()).fit()

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        from lithodes_plugins.cpue.delta import Parts

        if sample.count.all():
            return self.positive().select(sample, forced, offered)
        return Parts(sample, [*forced, *offered], self.positive()).select(forced, offered)

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> Array:
        from lithodes_plugins.cpue.delta import DeltaGlm, Parts

        if not isinstance(fit, DeltaGlm):
            return self.positive().quantile_residuals(sample, fit, random)
        return Parts(sample, (), self.positive()).quantile_residuals(fit, random)


class DeltaLognormal(Delta):
    """For weights or rates with zeros: the share of rows with catch, times their lognormal rate.

    Lo, Jacobson and Squire (1992).
    """

    name = "delta_lognormal"
    positive = Lognormal


class NegativeBinomial(CpueFamily):
    """Counts with estimated theta, and terms chosen by CAIC and then by deviance explained.

    Aleutian Islands golden king crab assessment (2023), Appendix B.
    """

    name = "negbin"
    fits_zeros = True

    least_decrease: NotNegative = 0.0
    """The fall in CAIC that a step of the first stage must pass."""
    least_gain: Share = 0.01
    """The share of the null deviance that a term must explain in the second stage."""

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        from lithodes_plugins.cpue.counts import Counts

        return Counts(sample).fit(sample.design(terms))

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        from lithodes_plugins.cpue import two_stages

        return two_stages.select(sample, forced, offered, self.least_decrease, self.least_gain)

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> Array:
        from lithodes_plugins.cpue import two_stages

        return two_stages.quantile_residuals(sample, fit, random)
