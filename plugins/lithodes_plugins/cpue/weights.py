"""The Tweedie and gamma models of catch by weight, whose variance is a power of the mean."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import gammainc, gammaincc

from lithodes import Finding
from lithodes.kinds.cpue import Covariate, Glm, Sample, Selection
from lithodes.maths import Array
from lithodes_plugins.cpue import tweedie
from lithodes_plugins.cpue.additive import Additive
from lithodes_plugins.cpue.likelihoods import GammaLikelihood, normal_scores

_NEAR_BOUND = 0.04


def _pearson(sample: Sample, fit: Glm, power: float) -> float:
    mu = np.maximum(fit.expected(sample), 1e-130)
    return float(np.sum((sample.count - mu) ** 2 / mu**power)) / max(sample.rows - fit.edf, 1)


def _doubts(power: float) -> Iterator[Finding]:
    if power < tweedie.LEAST_POWER + _NEAR_BOUND:
        why = "where the fit can settle on the spacing of whole counts; for counts, use negbin"
    elif power > tweedie.MOST_POWER - _NEAR_BOUND:
        why = "where the model allows for hardly any zeros; try delta_gamma or delta_lognormal"
    else:
        return
    message = f"the Tweedie power, {power:.3f}, is near its bound of {round(power)}, {why}"
    yield Finding("power_near_bound", "doubt", message)


def select_tweedie(
    sample: Sample,
    forced: Sequence[Covariate],
    offered: Sequence[Covariate],
    least_decrease: float,
    least_gain: float,
) -> Selection:
    models = Additive(sample, tweedie.TweedieLikelihood(sample.count))
    chosen = models.by_caic(forced, offered, least_decrease, least_gain)
    power, phi = chosen.fit.power, chosen.fit.phi
    assert power is not None
    assert phi is not None
    excess = _pearson(sample, chosen.fit, power) / phi
    findings = (*chosen.warnings, *_doubts(power))
    return replace(chosen, pearson_dispersion=excess, warnings=findings)


def select_gamma(
    sample: Sample, forced: Sequence[Covariate], offered: Sequence[Covariate]
) -> Selection:
    """Errors take Pearson's estimate of phi, as in R, which holds if the tail is not a gamma's."""
    chosen = Additive(sample, GammaLikelihood(sample.count)).by_aic(forced, offered)
    assert chosen.fit.phi is not None
    excess = _pearson(sample, chosen.fit, 2) / chosen.fit.phi
    return replace(chosen, covariance=excess * chosen.covariance, pearson_dispersion=excess)


def gamma_residuals(sample: Sample, fit: Glm) -> Array:
    assert fit.phi is not None
    shape, ratios = 1 / fit.phi, sample.count / np.maximum(fit.expected(sample), 1e-130)
    tails = np.where(ratios > 1, gammaincc(shape, shape * ratios), gammainc(shape, shape * ratios))
    return normal_scores(tails, ratios > 1)
