"""The error distributions. Their numerics load only when one is used."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from lithodes.kinds import NotNegative, Share
from lithodes.kinds.cpue import CpueFamily
from lithodes.maths import Array

if TYPE_CHECKING:
    from numpy.random import Generator

    from lithodes.kinds.cpue import Covariate, Glm, Likelihood, Sample, Selection


class Lognormal(CpueFamily):
    """Normal errors in log CPUE, with terms chosen by stepwise AIC from the full model.

    Norton Sound red king crab assessment (2023), Appendix B.
    """

    name = "lognormal"
    fits_zeros = False
    fits_smooths = True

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


class Gamma(CpueFamily):
    """Gamma errors with a log link, and terms chosen by stepwise AIC, for the rows with catch."""

    name = "gamma"
    fits_zeros = False
    fits_smooths = True

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        from lithodes_plugins.cpue.additive import Additive
        from lithodes_plugins.cpue.likelihoods import GammaLikelihood

        return Additive(sample, GammaLikelihood(sample.count)).fit(terms)

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        from lithodes_plugins.cpue import weights

        return weights.select_gamma(sample, forced, offered)

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> Array:
        from lithodes_plugins.cpue import weights

        return weights.gamma_residuals(sample, fit)


class Delta(CpueFamily):
    """A binomial model of which rows have catch, and another family for those that do."""

    fits_zeros = True
    fits_smooths = True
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

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        """With the likelihood of the catch and not of its log, so that AIC compares families."""
        chosen = super().select(sample, forced, offered)
        of_catch = chosen.fit.log_likelihood - float(np.log(sample.count[sample.count > 0]).sum())
        return replace(chosen, fit=replace(chosen.fit, log_likelihood=of_catch))


class DeltaGamma(Delta):
    """For weights or rates with zeros: the share of rows with catch, times their mean rate."""

    name = "delta_gamma"
    positive = Gamma


class _Aleutian(CpueFamily):
    fits_zeros = True
    fits_smooths = True

    least_decrease: NotNegative = 0.0
    """The fall in CAIC, -2 log L + (ln n + 1) df, that a term must bring to be chosen."""
    least_gain: Share = 0.01
    """The further share of the null deviance that a term must explain to be chosen."""


class Tweedie(_Aleutian):
    """Weights or counts with zeros, with variance phi mu^p, and both p and phi estimated.

    Aleutian Islands golden king crab assessment (2025), Appendix B.
    """

    name = "tweedie"

    def likelihood(self, count: Array) -> "Likelihood":
        from lithodes_plugins.cpue.tweedie import TweedieLikelihood

        return TweedieLikelihood(count)

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        from lithodes_plugins.cpue.additive import Additive

        return Additive(sample, self.likelihood(sample.count)).fit(terms)

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        from lithodes_plugins.cpue import weights

        return weights.select_tweedie(sample, forced, offered, self.least_decrease, self.least_gain)

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> Array:
        from lithodes_plugins.cpue.tweedie import quantile_residuals

        assert fit.power is not None
        assert fit.phi is not None
        return quantile_residuals(sample.count, fit.expected(sample), fit.power, fit.phi, random)


class NegativeBinomial(_Aleutian):
    """Counts with estimated theta, and terms chosen by CAIC and by deviance explained.

    Aleutian Islands golden king crab assessment, Appendix B: that of 2023, or with smooths 2025.
    """

    name = "negbin"

    def likelihood(self, count: Array) -> "Likelihood":
        from lithodes_plugins.cpue.counts import NegativeBinomialLikelihood

        return NegativeBinomialLikelihood(count)

    def fit(self, sample: "Sample", terms: Sequence["Covariate"]) -> "Glm":
        from lithodes_plugins.cpue.additive import Additive, has_penalties
        from lithodes_plugins.cpue.counts import Counts

        if has_penalties(terms):
            return Additive(sample, self.likelihood(sample.count)).fit(terms)
        return Counts(sample).fit(sample.design(terms))

    def select(
        self, sample: "Sample", forced: Sequence["Covariate"], offered: Sequence["Covariate"]
    ) -> "Selection":
        from lithodes_plugins.cpue.additive import has_penalties
        from lithodes_plugins.cpue.two_stages import select, select_additive

        rule = select_additive if has_penalties([*forced, *offered]) else select
        return rule(sample, forced, offered, self.least_decrease, self.least_gain)

    def quantile_residuals(self, sample: "Sample", fit: "Glm", random: "Generator") -> Array:
        from lithodes_plugins.cpue import two_stages

        return two_stages.quantile_residuals(sample, fit, random)
