"""Two models as one: the chance of any catch, times the catch rate where there is some.

Lo, Jacobson and Squire (1992). Each part has its own terms. A stratum's chance is the mean over
all rows of what each would have in that stratum, so every year is judged on the same pots.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import expit, ndtr

from lithodes import Finding
from lithodes.kinds.cpue import Covariate, CpueFamily, Glm, Sample, Selection
from lithodes.maths import Array
from lithodes_plugins.cpue.additive import Additive
from lithodes_plugins.cpue.likelihoods import BinomialLikelihood, normal_scores


@dataclass(frozen=True, eq=False)
class DeltaGlm(Glm):
    """The strata's coefficients are log(chance x rate). The others are those of the rate."""

    encounter: Glm = field(kw_only=True)
    positive: Glm = field(kw_only=True)

    @property
    def edf(self) -> float:
        return self.positive.edf + self.encounter.edf

    @property
    def df(self) -> float:
        return self.positive.df + self.encounter.df

    @property
    def estimated(self) -> int:
        return self.positive.design.rank + self.encounter.design.rank

    def chances(self) -> Array:
        chances: Array = expit(self.encounter.design.times(self.encounter.coefficients))
        return chances

    def expected(self, sample: Sample) -> Array:
        strata, rates = slice(sample.strata.width), self.coefficients.copy()
        rates[strata] = self.positive.coefficients[strata]
        return self.chances() * Glm.expected(replace(self, coefficients=rates), sample)


class Parts:
    """A sample with some zeros, and the family that fits the rest."""

    def __init__(self, sample: Sample, terms: Sequence[Covariate], family: CpueFamily) -> None:
        self._sample, self._family, self._caught = sample, family, sample.count > 0
        rows = np.flatnonzero(self._caught)
        self._positive = replace(
            sample,
            count=sample.count[rows],
            effort=sample.effort[rows],
            years=sample.years.among(rows),
            strata=sample.strata.among(rows),
        )
        self._of_rate = {term: term.suited_to(rows) for term in terms}
        self._twins = {term: own.among(rows) for term, own in self._of_rate.items()}
        self._encounters = Additive(
            sample,
            BinomialLikelihood(self._caught.astype(float)),
            offset=np.zeros(sample.rows),
            of_strata=np.zeros(sample.strata.width),
        )

    def fit(self) -> DeltaGlm:
        encounter = self._encounters.fit(list(self._twins))
        return self._joined(encounter, self._family.fit(self._positive, [*self._twins.values()]))[0]

    def select(self, forced: Sequence[Covariate], offered: Sequence[Covariate]) -> Selection:
        encounter = self._encounters.by_aic(forced, offered, "AIC of encounter")
        twins = ([self._twins[one] for one in terms] for terms in (forced, offered))
        positive = self._family.select(self._positive, *twins)
        fit, slopes = self._joined(encounter.fit, positive.fit)
        # The likelihood is a product of the two parts, so their errors are independent.
        covariance = np.pad(positive.covariance, (0, fit.design.width - len(positive.covariance)))
        covariance[: len(slopes), : len(slopes)] += slopes @ encounter.covariance @ slopes.T
        return replace(
            positive,
            fit=fit,
            covariance=covariance,
            path=(*encounter.path, *positive.path),
            warnings=(*self._doubts(encounter.fit), *encounter.warnings, *positive.warnings),
            parts={"encounter": encounter, "positive": positive},
        )

    def _doubts(self, encounter: Glm) -> Iterator[Finding]:
        caught, df = int(self._caught.sum()), encounter.edf - self._sample.strata.width
        if (rarer := min(caught, self._sample.rows - caught)) < df:
            message = (
                f"the encounter part, {encounter.formula}, is not identified: its terms have "
                f"{df:.1f} degrees of freedom, and only {rarer:,} of the rows "
                f"{'had catch' if rarer == caught else 'had none'}; try the tweedie family"
            )
            yield Finding("encounter_not_identified", "doubt", message)

    def _joined(self, encounter: Glm, positive: Glm) -> tuple[DeltaGlm, Array]:
        """Also the log chances' slopes. The positive part's terms come first."""
        in_rate = [term for term, twin in self._twins.items() if twin in positive.terms]
        in_rate.sort(key=lambda term: positive.terms.index(self._twins[term]))
        others = (term for term in encounter.terms if term not in in_rate)
        design = self._sample.design([*map(self._of_rate.__getitem__, in_rate), *others])
        log_chances, slopes = _log_chances(self._sample, encounter)
        coefficients = np.pad(positive.coefficients, (0, design.width - positive.design.width))
        coefficients[: len(log_chances)] += log_chances
        fit = DeltaGlm(
            design,
            coefficients,
            encounter.log_likelihood + positive.log_likelihood,
            positive.deviance,
            encounter.converged and positive.converged,
            sigma=positive.sigma,
            phi=positive.phi,
            encounter=encounter,
            positive=positive,
        )
        return fit, slopes

    def quantile_residuals(self, fit: DeltaGlm, random: np.random.Generator) -> Array:
        """A zero is drawn from within its step of the CDF (Dunn and Smyth 1996)."""
        chances = fit.chances()
        above = 1 - random.uniform(size=len(chances)) * (1 - chances)
        scores = self._family.quantile_residuals(self._positive, fit.positive, random)
        above[self._caught] = chances[self._caught] * ndtr(-scores)
        return normal_scores(above)


def _log_chances(sample: Sample, encounter: Glm) -> tuple[Array, Array]:
    """For each stratum, and their derivatives in the encounter model's coefficients."""
    design, width = encounter.design, sample.strata.width
    own = encounter.coefficients[:width]
    of_terms = design.times(encounter.coefficients) - sample.strata.times(own)
    chances, slopes = np.zeros(width), np.zeros((width, design.width))
    for stratum, logit in enumerate(own):
        by_row = expit(logit + of_terms)
        weights = by_row * expit(-logit - of_terms)
        chances[stratum] = max(by_row.mean(), 1e-100)
        slopes[stratum, width:] = design.totals(weights)[width:]
        slopes[stratum, stratum] = weights.sum()
    return np.log(chances), slopes / (sample.rows * chances[:, None])
