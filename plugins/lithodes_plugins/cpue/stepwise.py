"""The searches among terms: by an information criterion, by deviance explained, or by both."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from lithodes import Finding
from lithodes.kinds.cpue import Covariate, Glm, Step, Trial

Score = Callable[[Glm], float]
Refit = Callable[[Sequence[Covariate], Glm], Glm]
"""Fits these terms, starting from a neighbouring model."""

_START = "start"
# Two terms that say the same thing differ by rounding alone. The first one offered then wins.
_TIE = 1e-7


@dataclass
class Search:
    """Keeps the path, and names the fits that fail on the way."""

    path: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def _record(
        self,
        criterion: str,
        change: str,
        fit: Glm,
        tried: dict[str, Glm],
        score: Score,
        r2: Score | None = None,
    ) -> dict[str, Glm]:
        """Adds a step to the path, and returns the trials that can be used."""
        for one in tried.values():
            if not one.converged:
                message = f"the fit of {one.formula} failed, so it was passed over"
                self.findings.append(Finding("trial_fit_failed", "doubt", message))

        def beside(one: Glm) -> tuple[float | None, float | None]:
            return (one.edf, r2(one)) if r2 else (None, None)

        trials = (
            Trial(name, score(one), *beside(one)) if one.converged else Trial(name, None)
            for name, one in tried.items()
        )
        self.path.append(Step(criterion, change, score(fit), tuple(trials), *beside(fit)))
        return {name: one for name, one in tried.items() if one.converged}

    def both_ways(
        self,
        fit: Glm,
        offered: Sequence[Covariate],
        refit: Refit,
        criterion: str,
        score: Score,
        least_decrease: float = 0.0,
    ) -> Glm:
        """R's `step`: make the one drop or addition that lowers the criterion most, and repeat."""
        change = _START
        while True:
            tried = _removals(fit, offered, refit)
            # A term that is wholly aliased goes first, whatever else might be gained.
            idle = [
                name
                for name, one in tried.items()
                if one.converged and one.design.rank == fit.design.rank
            ]
            if not idle:
                tried |= _additions(fit, offered, refit)
            usable = self._record(criterion, change, fit, tried, score)
            bar = score(fit) - least_decrease if fit.converged else math.inf
            best = idle[-1] if idle else _lowest(usable, score, bar)
            if best is None:
                return fit
            change, fit = best, usable[best]

    def forward(
        self, fit: Glm, offered: Sequence[Covariate], refit: Refit, r2: Score, least_gain: float
    ) -> Glm:
        """Add the term that explains most deviance, for as long as it explains enough."""
        change = _START
        while True:
            usable = self._record("R2", change, fit, _additions(fit, offered, refit), r2)
            best = _lowest(usable, lambda one: one.deviance, math.inf)
            if best is None or r2(usable[best]) - r2(fit) < least_gain:
                return fit
            change, fit = best, usable[best]

    def from_both_ends(
        self,
        forced: Sequence[Covariate],
        offered: Sequence[Covariate],
        fit_of: Callable[[Sequence[Covariate]], Glm],
        caic: Score,
        r2: Score,
        pays: Callable[[Glm, Glm], bool],
    ) -> Glm:
        """Add the terms that pay, drop from all the terms those that do not, and take the better.

        `pays` judges a model against itself without one term.
        """

        def end(is_forward: bool) -> Glm:
            fit, change = fit_of(forced if is_forward else [*forced, *offered]), _START
            criterion = "CAIC forward" if is_forward else "CAIC backward"
            neighbours = _additions if is_forward else _removals
            while True:
                tried = neighbours(fit, offered, lambda terms, _: fit_of(terms))
                usable = self._record(criterion, change, fit, tried, caic, r2)
                wanted = {
                    name: one
                    for name, one in usable.items()
                    if not fit.converged or (pays(one, fit) if is_forward else not pays(fit, one))
                }
                if (best := _lowest(wanted, caic, math.inf)) is None:
                    return fit
                change, fit = best, wanted[best]

        ends = [end(True), end(False)] if offered else [end(True)]
        return min(ends, key=lambda one: (not one.converged, caic(one)))


def _removals(fit: Glm, offered: Sequence[Covariate], refit: Refit) -> dict[str, Glm]:
    return {
        f"- {term.name}": refit([one for one in fit.terms if one is not term], fit)
        for term in fit.terms
        if term in offered
    }


def _additions(fit: Glm, offered: Sequence[Covariate], refit: Refit) -> dict[str, Glm]:
    fits = {
        f"+ {one.name}": refit([*fit.terms, one], fit) for one in offered if one not in fit.terms
    }
    return {name: one for name, one in fits.items() if one.design.rank > fit.design.rank}


def _lowest(fits: dict[str, Glm], score: Score, bar: float) -> str | None:
    best = None
    for name, fit in fits.items():
        if score(fit) < bar - _TIE:
            best, bar = name, score(fit)
    return best
