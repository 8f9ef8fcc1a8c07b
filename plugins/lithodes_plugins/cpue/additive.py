"""A sample's generalized additive models: their fits by REML, and the choice among them."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from lithodes.kinds.cpue import Covariate, Design, Factor, Glm, Likelihood, Sample, Selection
from lithodes.maths import Array
from lithodes_plugins.cpue import reml
from lithodes_plugins.cpue.penalized import Penalized
from lithodes_plugins.cpue.stepwise import Search

# Identical catches leave no deviance to explain.
_LEAST_DEVIANCE = 1e-6


def has_penalties(terms: Sequence[Covariate]) -> bool:
    return any(len(one.penalties) for one in terms)


class Additive:
    """By default the predictor is the log of the mean catch, with log effort as its offset."""

    def __init__(
        self,
        sample: Sample,
        likelihood: Likelihood,
        offset: Array | None = None,
        of_strata: Array | None = None,
    ) -> None:
        self.sample, self.likelihood, strata = sample, likelihood, sample.strata
        self._offset = np.log(sample.effort) if offset is None else offset
        if of_strata is None:
            rate = sample.count.sum() / sample.effort.sum()
            rates = strata.totals(sample.count) / np.maximum(strata.totals(sample.effort), 1e-300)
            of_strata = np.log(np.where(rates > 0, rates, rate / 100))
        self._of_strata = of_strata
        self._fits: dict[frozenset[Covariate], reml.Gam] = {}
        self.explained = cache(self._explained)

    def fit(self, terms: Sequence[Covariate]) -> reml.Gam:
        """Each starts afresh, so that a model is the same however it was reached."""
        if (key := frozenset(terms)) not in self._fits:
            model = Penalized(self.likelihood, self.sample.design(terms), self._offset)
            self._fits[key] = reml.fit(model, self._of_strata)
        return self._fits[key]

    def _explained(self, fit: Glm) -> float:
        """The share of the deviance of one mean for all rows, at the fit's own parameters."""
        parameters, rows = self.fit(fit.terms).parameters, self.sample.rows
        mean = Design([Factor("intercept", np.zeros(rows, dtype=np.intp), ("",))], rows)
        start = self.sample.strata.times(self._of_strata).mean(keepdims=True)
        with np.errstate(all="ignore"):
            null = Penalized(self.likelihood, mean, self._offset).mode(parameters, 0 * start, start)
        deviance = self.likelihood.deviance(null.predictor, parameters)
        return 1 - fit.deviance / max(deviance, _LEAST_DEVIANCE)

    def by_aic(
        self, forced: Sequence[Covariate], offered: Sequence[Covariate], criterion: str = "AIC"
    ) -> Selection:
        """R's `step`, from the full model."""
        search, full = Search(), self.fit([*forced, *offered])
        best = search.both_ways(
            full, offered, lambda terms, _: self.fit(terms), criterion, lambda one: one.aic
        )
        return self._selection(best, search)

    def by_caic(
        self,
        forced: Sequence[Covariate],
        offered: Sequence[Covariate],
        least_decrease: float,
        least_gain: float,
    ) -> Selection:
        """Aleutian Islands golden king crab assessment (2025), Appendix B."""
        search, penalty = Search(), math.log(self.sample.rows) + 1

        def caic(fit: Glm) -> float:
            return -2 * fit.log_likelihood + penalty * fit.df

        def pays(larger: Glm, smaller: Glm) -> bool:
            bar = max(2 * (larger.edf - smaller.edf), least_decrease, 1e-6)
            gain = self.explained(larger) - self.explained(smaller)
            return caic(smaller) - caic(larger) >= bar and gain >= least_gain

        best = search.from_both_ends(forced, offered, self.fit, caic, self.explained, pays)
        return self._selection(best, search)

    def _selection(self, best: Glm, search: Search) -> Selection:
        fit = self.fit(best.terms)
        model = Penalized(self.likelihood, fit.design, self._offset)
        return Selection(
            fit,
            reml.covariances(model, fit.coefficients, fit.parameters, fit.logs)[0],
            self.explained(fit),
            tuple(search.path),
            warnings=tuple(dict.fromkeys(search.findings)),
        )
