"""Reads exported files with our own reader, and requires the model that they were written from."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

import casadi as ca
import numpy as np

from lithodes.advice.ofl import AdviceModel, advice_at
from lithodes.engine.model import Model
from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.gmacs.convert import convert
from lithodes.gmacs.export.files import Written
from lithodes.gmacs.model import read_model
from lithodes.gmacs.par_file import ParStarts
from lithodes.maths import Array
from lithodes.results import LikelihoodTerm, listed
from lithodes.stocks.length_based.settings import LengthBasedStock

_TRIALS = 3
_STEP = 0.05
# GMACS has 1e-10 where a curve has zero, so nothing agrees to the last digit.
_SAME_TERM, _SAME_SHARE = 1e-4, 1e-6
# As close as the advice of the accepted assessments is required to be to GMACS's.
_SAME_ADVICE = 1e-3
_ADVICE = {
    **{"f_msy": "F_MSY", "b_msy": "B_MSY", "mmb": "the projected MMB"},
    **{"ofl": "the OFL", "retained_ofl": "the retained OFL"},
}


class DiffersError(Exception):
    """The files are not the stock's model. Its arguments say how."""


@dataclass(frozen=True)
class Agreement:
    objective: float
    """Ours, where the files start."""
    constants: dict[str, float]
    """By component, how far the files' objective is above ours at any parameters."""
    advice_gap: float
    other_bounds: list[str]
    left_out: list[str]
    """Estimated parameters on which nothing depends."""


def read_back(ours: Model, written: Written, pinned: Mapping[str, float] | None) -> Agreement:
    try:
        # With no version named, as whoever is given the folder would read it.
        model = read_model(Folder(written.files(pinned)))
        theirs = Model(cast(LengthBasedStock, convert(model).validated()))
    except InputError as failure:
        problem = f"the files do not read back, at {failure.field}: {failure.problem}"
        raise DiffersError(problem) from None
    pair = _Pair(ours, theirs, written)
    first = pair.where_files_start(pinned or {})
    points = [pair.both(one) for one in (first, *pair.near(first))]
    terms = [(ours.terms(x), theirs.terms(y)) for x, y in points]
    finite = [one for one in terms if math.isfinite(sum(term.value for term in one[0]))]
    if finite[:1] != terms[:1] or len(finite) < 2:
        raise DiffersError("the starts: the objective is not finite at or near them")
    if problems := list(_other_terms(finite)):
        raise DiffersError(*problems)
    departures = written.work.departures
    # A gap with a known cause is measured where the files start, since that is the advice given.
    advice_gap = _advice_gap(ours, theirs, points[: 1 if departures else 2], departures)
    constants = {name: one for name, one in _gaps(*terms[0]).items() if abs(one) > _SAME_TERM}
    objective = sum(term.value for term in terms[0][0])
    return Agreement(objective, constants, advice_gap, pair.other_bounds, pair.left_out)


class _Pair:
    """The two models' parameters. Values are in natural units, in the order of ours."""

    def __init__(self, ours: Model, theirs: Model, written: Written) -> None:
        self._ours, self._theirs = own, other = ours.space, theirs.space
        slots = written.work.slots
        # A gmacs.par whose values are positions among the slots tells which parameter is which.
        names = [slot.name for one in slots.values() for slot in one]
        serials = iter(range(len(names)))
        entries = {name: tuple(float(next(serials)) for _ in one) for name, one in slots.items()}
        try:
            found = ParStarts(Place("gmacs.par"), entries=entries).values_for(
                [one for one in other.declared if not one.fixed]
            )
        except InputError as failure:
            raise DiffersError(f"{failure.field}: {failure.problem}") from None
        matched = {name: names[int(found[name])] for name in other.names}
        unmatched = [name for name, ours in matched.items() if ours not in own.names]
        unmatched += sorted({name for name in names if name} - set(matched.values()))
        if unmatched:
            raise DiffersError(f"{listed(unmatched)}: only one of the two would estimate these")
        self._at = np.array([own.names.index(str(one)) for one in matched.values()], dtype=int)
        self._starts = {s.name: s.start for one in slots.values() for s in one if s.name}
        self.left_out = [name for name in own.names if name not in self._starts]
        bounds = np.array([own.natural(own.lower), own.natural(own.upper)])
        self._bounds = np.array([other.natural(other.lower), other.natural(other.upper)])
        is_same = np.isclose(bounds[:, self._at], self._bounds, rtol=1e-9, atol=0).all(axis=0)
        self.other_bounds = [own.names[at] for at in sorted(self._at[~is_same])]

    def where_files_start(self, pinned: Mapping[str, float]) -> Array:
        own, other = self._ours, self._theirs
        starts = dict(zip(own.names, own.natural(own.start), strict=True)) | self._starts
        values = np.array([pinned.get(name, start) for name, start in starts.items()])
        is_same = np.isclose(values[self._at], other.natural(other.start), rtol=1e-9, atol=1e-12)
        if moved := [own.names[at] for at in self._at[~is_same]]:
            raise DiffersError(f"{listed(moved)}: these lie outside the bounds that GMACS allows")
        return values

    def near(self, values: Array) -> Iterator[Array]:
        """Every parameter moves, and stays well within its bounds."""
        own, random = self._ours, np.random.default_rng(0)
        lower, upper = own.natural(own.lower), own.natural(own.upper)
        lower[self._at] = np.maximum(lower[self._at], self._bounds[0])
        upper[self._at] = np.minimum(upper[self._at], self._bounds[1])
        reach = np.where(own.is_log, values, np.minimum(np.maximum(abs(values), 1), upper - lower))
        reach = np.where(["deviations[" in name for name in own.names], 10, 1) * reach
        for _ in range(_TRIALS):
            step = _STEP * reach * random.uniform(-1, 1, len(values))
            yield values + np.clip(step, (lower - values) / 2, (upper - values) / 2)

    def both(self, values: Array) -> tuple[Array, Array]:
        """On each one's scales of estimation."""
        ours, theirs = values.copy(), values[self._at]
        np.log(ours, out=ours, where=self._ours.is_log)
        np.log(theirs, out=theirs, where=self._theirs.is_log)
        return ours, theirs


_Terms = tuple[LikelihoodTerm, ...]


def _gaps(ours: _Terms, theirs: _Terms) -> dict[str, float]:
    gaps: dict[str, float] = defaultdict(float)
    for sign, terms in ((-1, ours), (1, theirs)):
        for term in terms:
            gaps[term.component] += sign * term.value
    return gaps


def _other_terms(trials: list[tuple[_Terms, _Terms]]) -> Iterator[str]:
    """The components that differ by more than a constant, each with its terms at fault."""
    gaps = [_gaps(*one) for one in trials]
    for component in gaps[0]:
        ours, theirs = (_movements([one[side] for one in trials], component) for side in (0, 1))
        size = max((np.abs(one).max() for _, one in ours), default=0.0)
        slack = _SAME_TERM + _SAME_SHARE * size
        if (spread := np.ptp([one[component] for one in gaps])) <= slack:
            continue
        names = _alone(ours, theirs, slack) or [
            f"GMACS's {name}" for name in _alone(theirs, ours, slack)
        ]
        yield f"{listed(names or [component])}: in GMACS this differs, by {spread:.3g} in a trial"


def _movements(trials: list[_Terms], component: str) -> list[tuple[str, Array]]:
    """How each term changes from the first trial, which is the same whatever its name."""
    return [
        (own[0].name, np.array([one.value - own[0].value for one in own]))
        for own in zip(*trials, strict=True)
        if own[0].component == component
    ]


def _alone(
    these: list[tuple[str, Array]], those: list[tuple[str, Array]], slack: float
) -> list[str]:
    others = [np.zeros(1), *(moves for _, moves in those)]
    return [name for name, own in these if not any(abs(own - one).max() <= slack for one in others)]


def _results(model: Model, points: Sequence[Array], has_advice: bool) -> Iterator[dict[str, float]]:
    years, settings = model.stock.settings.years, model.stock.settings.advice
    mmb = model.compiled(ca.vertcat(*map(model.history.mmb, years)))
    advice = AdviceModel(model.history, settings) if settings and has_advice else None
    for x in points:
        found = {f"MMB in {year}": float(one) for year, one in zip(years, mmb(x), strict=True)}
        values = advice_at(advice, x)
        yield found | {name: values[key] for key, name in _ADVICE.items() if values}


def _advice_gap(
    ours: Model, theirs: Model, points: list[tuple[Array, Array]], departures: list[str]
) -> float:
    """The largest share by which the advice differs. Only a known cause excuses a small one."""
    has_advice, (xs, ys) = ours.stock.settings.advice is not None, zip(*points, strict=True)
    both, gap = (_results(ours, xs, has_advice), _results(theirs, ys, has_advice)), 0.0
    for own, other in zip(*both, strict=True):
        for name in own | other:
            here, there = own.get(name, math.nan), other.get(name, math.nan)
            if math.isclose(here, there, rel_tol=_SAME_SHARE, abs_tol=1e-9):
                continue
            causes = departures if name in _ADVICE.values() else []
            if not causes or not math.isclose(here, there, rel_tol=_SAME_ADVICE):
                found = f"in a trial, {name} is {here:.7g} here and {there:.7g} in GMACS"
                raise DiffersError(*causes, found)
            gap = max(gap, abs(there / here - 1))
    return gap
