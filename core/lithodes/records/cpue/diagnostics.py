"""What a reviewer asks about a chosen model."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from lithodes.kinds.cpue.covariates import Factor, Floats, Mask
from lithodes.kinds.cpue.design import Design
from lithodes.kinds.cpue.glm import Glm, Sample
from lithodes.records.cpue.results.index import Inflation, Influence, Quantile
from lithodes.results import YearEstimate

_SHARES = (0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999)
_NO_CATCH = 1e-8


def aliased(design: Design) -> list[str]:
    labels = design.labels()
    return [labels[column] for column in design.aliased]


def _barren_levels(sample: Sample, fit: Glm) -> Iterator[tuple[Factor, Mask]]:
    """A random effect's level with no catch is held by the others, and is not fitted as zero."""
    for one in fit.design.covariates:
        if isinstance(one, Factor) and not len(one.penalties):
            yield one, one.totals(sample.count) == 0


def fitted_zeros(sample: Sample, fit: Glm) -> Mask:
    """The rows where the model has ruled out any catch."""
    is_zero: Mask = (sample.count == 0) & (fit.expected(sample) < _NO_CATCH)
    for factor, is_barren in _barren_levels(sample, fit):
        is_zero |= is_barren[factor.codes]
    return is_zero


def without_catch(sample: Sample, fit: Glm) -> list[str]:
    """The levels with no catch, and then any other rows that are fitted as zero."""
    names, others = [], fitted_zeros(sample, fit)
    for factor, is_barren in _barren_levels(sample, fit):
        names += [factor.label(int(level)) for level in np.flatnonzero(is_barren)]
        others &= ~is_barren[factor.codes]
    return names + ([f"{others.sum():,} rows that the terms set apart"] if others.any() else [])


def inflation(sample: Sample, design: Design, covariance: Floats) -> tuple[Inflation, ...]:
    """det(R11) det(R22) / det(R), from the correlations of all coefficients but the intercept."""
    strata = sample.strata
    baseline = int(np.argmax(strata.totals(sample.count)))
    contrasts = covariance.copy()
    contrasts[: strata.width] -= contrasts[baseline].copy()
    contrasts[:, : strata.width] -= contrasts[:, [baseline]]
    # A term that only a delta model's encounter part holds has no variance here.
    kept = design.estimated & (np.arange(design.width) != baseline) & (np.diag(contrasts) > 0)
    sd = np.sqrt(np.diag(contrasts)[kept])
    correlation = contrasts[np.ix_(kept, kept)] / sd / sd[:, None]
    # det(R22) / det(R) is the determinant of the term's block of the inverse.
    inverse = np.linalg.inv(correlation + 1e-13 * np.eye(len(sd)))
    found = []
    for term, span in design.spans.items():
        start, df = int(kept[: span.start].sum()), int(kept[span].sum())
        if df:
            own = (slice(start, start + df),) * 2
            log_gvif = sum(np.linalg.slogdet(one[own])[1] for one in (correlation, inverse))
            gvif = float(np.exp(log_gvif)) if log_gvif < 700 else None
            found.append(Inflation(term.name, df, gvif, float(np.exp(log_gvif / (2 * df)))))
    return tuple(found)


def influence(sample: Sample, fit: Glm) -> tuple[Influence, ...]:
    """Each term's mean effect in a year, against its mean effect in all years."""
    # Their effects are minus infinity, which no mean can hold.
    usable = (~fitted_zeros(sample, fit)).astype(float)
    found = []
    for term in fit.terms:
        effects = usable * term.times(fit.coefficients[fit.design.spans[term]])
        shifts = sample.years.totals(effects) / sample.years.totals(usable)
        shifts = np.clip(shifts - effects.sum() / usable.sum(), -300, 300)
        years = (
            YearEstimate(int(year), float(value))
            for year, value in zip(sample.years.levels, np.exp(shifts), strict=True)
        )
        found.append(Influence(term.name, float(np.expm1(np.abs(shifts).mean())), tuple(years)))
    return tuple(found)


def normal_quantiles(residuals: Floats) -> tuple[Quantile, ...]:
    """The points of a Q-Q plot, as far into the tails as the rows reach."""
    shares = [one for one in _SHARES if min(one, 1 - one) * len(residuals) >= 1]
    return tuple(
        Quantile(NormalDist().inv_cdf(share), float(value))
        for share, value in zip(shares, np.quantile(residuals, shares), strict=True)
    )
