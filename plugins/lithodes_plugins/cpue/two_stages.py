"""The Aleutian assessment's choice of a negative binomial model, and that model's residuals."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import betainc

from lithodes import Finding
from lithodes.kinds.cpue import Covariate, Design, Factor, Glm, Sample, Selection
from lithodes.maths import Array
from lithodes_plugins.cpue.additive import Additive
from lithodes_plugins.cpue.counts import POISSON_THETA, Counts, NegativeBinomialLikelihood
from lithodes_plugins.cpue.likelihoods import normal_scores
from lithodes_plugins.cpue.stepwise import Search


def _null_deviance(counts: Counts, theta: float | None) -> float:
    rows = counts.sample.rows
    intercept = Factor("intercept", np.zeros(rows, dtype=np.intp), ("",))
    deviance = counts.fit(Design([intercept], rows), held=theta).deviance
    # Identical counts leave no deviance to explain.
    return max(deviance, 1e-6)


def select(
    sample: Sample,
    forced: Sequence[Covariate],
    offered: Sequence[Covariate],
    least_decrease: float,
    least_gain: float,
) -> Selection:
    counts, search = Counts(sample), Search()
    penalty = math.log(sample.rows) + 1
    base = counts.fit(sample.design(forced))
    first = search.both_ways(
        base,
        offered,
        lambda terms, near: counts.fit(sample.design(terms), near),
        "CAIC",
        lambda one: -2 * one.log_likelihood + penalty * one.design.rank,
        least_decrease,
    )
    null_deviance = _null_deviance(counts, first.theta)
    second = search.forward(
        counts.fit(base.design, base, first.theta),
        [term for term in first.terms if term in offered],
        lambda terms, near: counts.fit(sample.design(terms), near, first.theta),
        lambda one: 1 - one.deviance / null_deviance,
        least_gain,
    )
    return _with_errors(counts, counts.fit(second.design, second), search)


def select_additive(
    sample: Sample,
    forced: Sequence[Covariate],
    offered: Sequence[Covariate],
    least_decrease: float,
    least_gain: float,
) -> Selection:
    """With smooths or random effects, the assessment has the one stage of its 2025 rule."""
    models = Additive(sample, NegativeBinomialLikelihood(sample.count))
    chosen = models.by_caic(forced, offered, least_decrease, least_gain)
    fit = models.fit(chosen.fit.terms)
    theta_se = float(np.exp(fit.parameters[0]) * fit.parameter_errors[0])
    return _checked(sample, replace(chosen, theta_se=theta_se))


def _with_errors(counts: Counts, fit: Glm, search: Search) -> Selection:
    """Errors come from expected information with theta taken as known, as in R's `glm.nb`."""
    assert fit.theta is not None
    design, theta, mu = fit.design, fit.theta, np.maximum(fit.expected(counts.sample), 1e-130)
    information = counts.theta_slopes(mu, theta)[1]
    chosen = Selection(
        fit,
        design.solve(design.gram(mu / (1 + mu / theta)), np.eye(design.width)),
        1 - fit.deviance / _null_deviance(counts, theta),
        tuple(search.path),
        theta_se=information**-0.5 if information > 0 else None,
        warnings=tuple(search.findings),
    )
    return _checked(counts.sample, chosen)


def _checked(sample: Sample, chosen: Selection) -> Selection:
    fit, findings = chosen.fit, list(chosen.warnings)
    assert fit.theta is not None
    mu = np.maximum(fit.expected(sample), 1e-130)
    if is_poisson := fit.theta > min(0.99 * POISSON_THETA, 1e4 * max(mu.max(), 1)):
        message = (
            "theta has no upper limit: the counts vary no more than Poisson counts, so these are "
            "the results of a Poisson model"
        )
        findings.append(Finding("poisson_counts", "doubt", message))
    if fractions := int(np.count_nonzero(sample.count % 1)):
        message = (
            f"{fractions:,} counts are not whole numbers; for weights or rates use the tweedie, "
            "delta_lognormal or delta_gamma family, and give effort in its own column"
        )
        findings.append(Finding("fractional_counts", "doubt", message))
    chi_square = float(np.sum((sample.count - mu) ** 2 / (mu + mu**2 / fit.theta)))
    return replace(
        chosen,
        theta_se=None if is_poisson else chosen.theta_se,
        pearson_dispersion=chi_square / max(len(mu) - fit.edf, 1),
        warnings=tuple(findings),
    )


def quantile_residuals(sample: Sample, fit: Glm, random: np.random.Generator) -> Array:
    """Dunn and Smyth (1996): a normal score drawn from within each count's step of the CDF."""
    assert fit.theta is not None
    y, theta, mu = sample.count, fit.theta, fit.expected(sample)
    # From the upper tail, where a very large catch keeps its digits.
    chance = mu / (mu + theta)
    above = betainc(y + 1, theta, chance)
    at_least = np.where(y > 0, betainc(np.where(y > 0, y, 1), theta, chance), 1)
    return normal_scores(random.uniform(size=len(y)) * (at_least - above) + above)
