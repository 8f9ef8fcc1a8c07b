"""Which steps move the advice further than a change of their kind should."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lithodes.diagnostics.bridge.changes import Change, Kind
from lithodes.diagnostics.bridge.results import QUANTITIES
from lithodes.diagnostics.bridge.route import Leg
from lithodes.diagnostics.columns import LABELS
from lithodes.results import Assessment, Finding
from lithodes.results.findings import Severity

_NEWS = (Kind.LATE_ROWS, Kind.YEAR, Kind.NEW_ROWS)
# As ratios, up or down. The past should stay put, a year may bring news, and a model is a choice.
_REVISION_DOUBTED, _REVISION_SERIOUS, _DOUBTED, _NEWS_SERIOUS = 1.1, 1.25, 1.2, 1.5
_STANDARD_ERRORS = 2
_TAKEN_BACK = 0.7


def figures_of(result: Assessment) -> dict[str, Any]:
    if advice := result.advice:
        return {name: getattr(advice, name) for name in (*QUANTITIES, "year")}
    return {"mmb": result.mmb[-1].value, "year": result.mmb[-1].year} if result.mmb else {}


def _log_ratio(was: float, now: float) -> float:
    if was > 0 and now > 0:
        return math.log(now / was)
    return 0.0 if was == now else math.copysign(math.inf, now - was)


@dataclass(frozen=True)
class _Move:
    """From one fit that converged to the next."""

    legs: Sequence[Leg]
    before: Assessment
    after: Assessment

    @property
    def change(self) -> Change:
        return self.legs[0].changes[0]

    @property
    def logs(self) -> dict[str, float]:
        was, now = figures_of(self.before), figures_of(self.after)
        known = (name for name in QUANTITIES if None not in (was.get(name), now.get(name)))
        return {name: _log_ratio(was[name], now[name]) for name in known}

    @property
    def size(self) -> float:
        """The largest log ratio, less what the control rule adds to the OFL's."""
        logs = self.logs
        was, now = (one.advice.tier[-1] if one.advice else "" for one in (self.before, self.after))
        if "c" in (was, now):
            # The fishery closes, or opens, on very little news.
            logs.pop("ofl", None)
        elif was == "b" and "ofl" in logs:
            # F falls with biomass, so the OFL goes about as its square.
            logs["ofl"] /= 2
        return max(logs.values(), key=abs, default=0.0)

    def is_all(self, *kinds: Kind) -> bool:
        return all(one.kind in kinds for one in self.legs[0].changes)

    def finding(self, severity: Severity, advice: str, lead: str = "") -> Finding:
        moved = ", ".join(f"{LABELS[k]} {math.expm1(one):+z.0%}" for k, one in self.logs.items())
        title = " and ".join(f'"{leg.title}"' for leg in self.legs)
        lead = lead or f"The step {title} moves the advice unusually far"
        place = self.change.table, self.change.series, self.change.year
        if self.change.kind is Kind.YEAR and self.change.series:
            advice = f"Of its catches, {place[0]}.{place[1]} in {place[2]} is the least usual."
        return Finding("step_moves_advice", severity, f"{lead} ({moved}). {advice}", *place)


def _moves(old: Assessment, legs: Sequence[Leg], fits: Sequence[Assessment | None]) -> list[_Move]:
    """A part's change is judged on that part, since the sum would hide it."""
    moves, before, since = [], old, []
    for leg, fit in zip(legs, fits, strict=True):
        since.append(leg)
        if fit is None or not fit.converged:
            continue
        pair, stock = (before, fit), leg.stock
        for name in leg.changes[0].part if len(since) == len(leg.changes) == 1 else ():
            at, stock = list(stock.parts).index(name), stock.parts[name]
            if len(pair[0].parts) == len(pair[1].parts) > at:
                pair = pair[0].parts[at], pair[1].parts[at]
        moves.append(_Move(since, *pair))
        before, since = fit, []
    return moves


def _is_surprise(move: _Move, years: int) -> bool:
    """Beyond what the last fit's own uncertainty, and the years since, allow."""
    advice = move.before.advice
    error = advice.ofl_se / advice.ofl if advice and advice.ofl and advice.ofl_se else 0.0
    limit = max(math.log(_NEWS_SERIOUS), _STANDARD_ERRORS * error) * math.sqrt(max(years, 1))
    return abs(move.size) > limit


def about_steps(
    old: Assessment, legs: Sequence[Leg], fits: Sequence[Assessment | None], years: int
) -> Iterator[Finding]:
    moves = _moves(old, legs, fits)
    choices = [one for one in moves if not one.is_all(*_NEWS, Kind.REVISED)]

    def lasts(move: _Move) -> bool:
        """Not so if a setting that goes with it, as a catchability with a unit, takes it back."""
        back = (-one.size / move.size for one in choices if one is not move)
        return not any(_TAKEN_BACK < share < 1 / _TAKEN_BACK for share in back)

    revisions = [one for one in moves if one.is_all(Kind.REVISED)]
    is_said = False
    for move in moves:
        fold = math.exp(abs(move.size))
        if move.is_all(Kind.REVISED) and fold > _REVISION_DOUBTED:
            is_serious = fold > _REVISION_SERIOUS and lasts(move)
            is_said |= is_serious
            advice = "Revised data seldom do: check them in both stocks."
            yield move.finding("serious" if is_serious else "doubt", advice)
        elif move.is_all(*_NEWS) and fold > _DOUBTED ** math.sqrt(max(years, 1)):
            is_serious = _is_surprise(move, years) and lasts(move)
            yield move.finding("serious" if is_serious else "doubt", "Check the new rows.")
        elif not move.is_all(*_NEWS) and fold > _DOUBTED:
            yield move.finding("doubt", "Check that it is meant, and give reviewers the reason.")
    for part in dict.fromkeys(one.change.part for one in revisions if not is_said):
        own = [one for one in revisions if one.change.part == part]
        largest = max(own, key=lambda one: abs(one.size))
        together = _Move(largest.legs, own[0].before, own[-1].after)
        if math.exp(abs(together.size)) > _REVISION_SERIOUS and lasts(together):
            lead = "Together, the revised data move the advice unusually far"
            yield together.finding("serious", f'"{largest.legs[0].title}" does the most.', lead)
