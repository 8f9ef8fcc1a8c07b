"""Searches for a stock's minimum, and says what was found."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from lithodes.advice.ofl import AdviceModel, advice_at
from lithodes.assessment.earlier_fit import earlier_estimates
from lithodes.assessment.minima.findings import about_minima
from lithodes.assessment.minima.layout import moves_for
from lithodes.assessment.minima.plausibility import StockJudge
from lithodes.engine.model import Model
from lithodes.fitting.fit import Fit, plateau_at
from lithodes.fitting.optimizer import Point
from lithodes.fitting.search.minima import Found
from lithodes.fitting.search.moves import Move
from lithodes.fitting.search.rounds import BUDGET, Rounds
from lithodes.kinds.searching import Searching
from lithodes.results import Assessment, Finding, FoundMinimum, Search, listed

_DIFFERENCES_NAMED = 3
_LEAST_ERROR = 0.01
"""As a share of a parameter's spread, since one on a bound has no standard error."""


class StockSearch:
    def __init__(self, model: Model, start: Point, searching: Searching) -> None:
        self._model, self._searching, self._moves = model, searching, moves_for(model)
        others = list(self._other_starts(start))
        # How a product is shared among threads changes its rounding, and so where a descent ends.
        with threadpool_limits(1, "blas"):
            rounds = Rounds(
                model.objective, start, self._moves, StockJudge(model), searching.progress
            )
            self._agreed = rounds.compare_paths(others)
            self._paths = rounds.count
            if (is_full := searching.mode == "full") or not self._agreed:
                rounds.go_on(is_thorough=is_full)
            self._listed = rounds.finish([one.words for one in others])
        self._rounds, self._best = rounds, rounds.minima.best()

    @property
    def point(self) -> Point:
        return self._best.point

    def _other_starts(self, start: Point) -> Iterator[Move]:
        model = self._model
        if not np.array_equal(start.x, model.space.start):
            yield Move("the stock's own starts", model.space.start, is_afresh=True)
        if model.stock.earlier_fit and (x := earlier_estimates(model)) is not None:
            yield Move(_from(model.stock.earlier_fit.file), x)

    def described(self, result: Assessment, fit: Fit, advice: AdviceModel | None) -> Assessment:
        """The result at `point`, whose only minimum so far is its own, with the others."""
        rounds, (own,) = self._rounds, result.minima
        minima = tuple(
            replace(
                own if one is self._best else self._other(one, fit, advice),
                descents=len(one.reached_by),
                reached_by=one.reached_by[0],
            )
            for one in self._listed
        )
        search = Search(
            mode=self._searching.mode,
            paths=self._paths,
            paths_agreed=self._agreed,
            descents=rounds.count,
            gradients=rounds.descents.gradients,
            budget=BUDGET,
        )
        lowest = self._listed[0]
        set_aside = () if lowest is self._best else rounds.minima.doubts(lowest)
        findings = (
            *about_minima(minima, set_aside, rounds.is_settled, result.biomass_unit),
            *self._about_earlier_fit(),
        )
        return replace(result, minima=minima, search=search, findings=(*result.findings, *findings))

    def _about_earlier_fit(self) -> Iterator[Finding]:
        earlier, minima = self._model.stock.earlier_fit, self._rounds.minima.every
        if earlier is None or self._agreed:
            return
        for one in minima:
            if _from(earlier.file) in one.reached_by:
                gap = one.point.value - self.point.value
                end = (
                    "the reported minimum"
                    if one is self._best
                    else f"another minimum ({gap:+,.2f})"
                )
                message = (
                    f"The estimates in {earlier.file} were one of the search's starts, and lead to "
                    f"{end}. Without that file, the search may end elsewhere."
                )
                yield Finding("searched_from_gmacs_fit", "note", message)

    def _other(self, found: Found, fit: Fit, advice: AdviceModel | None) -> FoundMinimum:
        model, x = self._model, found.point.x
        figures = advice_at(advice, x)
        errors = np.maximum(np.linalg.norm(fit.spread, axis=1), _LEAST_ERROR * self._moves.spread)
        furthest = np.argsort(-np.abs(x - fit.point.x) / errors, kind="stable")
        terms = zip(model.terms(x), model.terms(fit.point.x), strict=True)
        theirs, ours = min(terms, key=lambda pair: pair[0].value - pair[1].value)
        return FoundMinimum(
            objective=found.point.value,
            ofl=figures.get("ofl"),
            b_msy=figures.get("b_msy"),
            reported=False,
            doubt=" ".join(self._doubts(found, fit)),
            mmb=float(found.outcome[-1]),
            descents=0,
            reached_by="",
            differs_most=tuple(model.space.names[at] for at in furthest[:_DIFFERENCES_NAMED]),
            fits_better=theirs.name if theirs.value < ours.value else "",
        )

    def _doubts(self, found: Found, reported: Fit) -> Sequence[str]:
        minima, model = self._rounds.minima, self._model
        if doubts := minima.doubts(found):
            return [one.message for one in doubts]
        if not minima.has_converged(found):
            return ["The descent did not converge here."]
        flat = plateau_at(model.objective, found.point, model.space, reported.verdict)
        return [f"A plateau, where the objective is flat in {listed(flat, 3)}."] if flat else []


def _from(file: str) -> str:
    return f"the estimates in {file}"
