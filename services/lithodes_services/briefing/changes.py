"""How the advice differs from the one before, and why."""

import posixpath
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from lithodes.results.tables import decimals_for, figure
from lithodes_services.briefing.asking import Ask, listed
from lithodes_services.briefing.limits import NAMES, Limits
from lithodes_services.briefing.times import local
from lithodes_services.rpc.messages import known
from lithodes_services.rpc.v1.runs_pb2 import CompareRunsRequest, GetRunRequest, Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing, ListFiringsRequest

# A refit of the same data moves the sixth digit.
_LEAST_SHARE = 5e-5
_SEASON_FILES = {
    "landings": "the landings",
    "observer": "the observer samples",
    "season": "the season's settings",
}

_Figures = Iterator[tuple[str, str, float | None]]
"""Each one's name, unit and value."""


@dataclass(frozen=True)
class Moved:
    """A figure between the data and the limits, before and after."""

    name: str
    """What the figure is."""
    before: float
    """Its value for the advice before, in unit."""
    after: float
    """Its value for this advice, in unit."""
    unit: str
    """Its unit. Empty for a pure number."""

    @property
    def share(self) -> str:
        return _share(self.after - self.before, self.before)


@dataclass(frozen=True)
class Change:
    """This advice minus the one before. A limit is absent if either end is masked."""

    ofl: float | None
    """The change in the OFL, in the limits' unit."""
    abc: float | None
    """The change in the ABC, in that unit."""
    tac: float | None
    """The change in the TAC, in that unit."""
    since: datetime | None = None
    """When the advice before was given."""
    run: str = ""
    """The run of the advice before."""
    reasons: tuple[str, ...] = ()
    """What changed between the two, as sentences."""
    moved: tuple[Moved, ...] = ()
    """The figures between the data and the limits."""

    def shown(self, name: str, now: Limits) -> str:
        """Such as "-12.5 t (-0.4%)", to the digits that the limit has."""
        change, value = getattr(self, name), getattr(now, name)
        if change is None or value is None:
            return ""
        decimals = decimals_for(value or change, 5)
        if not round(change, decimals):
            return "no change"
        share = _share(change, value - change)
        return f"{change:+,.{decimals}f} {now.unit.replace('_', ' ')}" + (
            f" ({share})" if share else ""
        )


def _share(change: float, before: float) -> str:
    if not before:
        return ""
    share = change / abs(before)
    return f"{share:+.1%}" if abs(share) >= 0.001 else f"{share:+.{decimals_for(share * 100, 1)}%}"


def change_of(firing: Firing) -> Change | None:
    if not firing.advice.HasField("change"):
        return None
    ofl, abc, tac = (known(firing.advice.change, name) for name in NAMES)
    return Change(ofl, abc, tac)


def explained(ask: Ask, firing: Firing, zone: str) -> Change | None:
    if not (change := change_of(firing)):
        return None
    request = ListFiringsRequest(parent=firing.name.partition("/firings/")[0])
    since = firing.advice.change.since
    earlier = next(one for one in listed(ask, "firings", request) if one.name == since)
    before, after = (ask(GetRunRequest(name=one.run)) for one in (earlier, firing))
    moved = (*_moved(_of_season, before, after), *_moved(_of_advice, before, after))
    reasons = (*_causes(ask, earlier, firing), *_catch(firing, after), *_effects(before, after))
    when = local(earlier.end_time, zone)
    return replace(change, since=when, run=earlier.run, reasons=reasons, moved=moved)


def _causes(ask: Ask, before: Firing, after: Firing) -> Iterator[str]:
    compared = ask(CompareRunsRequest(base=before.run, other=after.run))
    inputs = list(dict.fromkeys(filter(None, map(_input_in_words, compared.changed_inputs))))
    if compared.masked and before.stock != after.stock:
        # Only a writer is told which files they were.
        inputs.insert(0, "the stock's or the season's data")
    if inputs:
        named = " and ".join(filter(None, (", ".join(inputs[:-1]), inputs[-1])))
        yield f"{named[0].upper()}{named[1:]} changed."
    elif compared.masked:
        yield "The data are the same. Only a writer can tell if the harvest strategy is too."
    else:
        yield "The data and settings are the same."


def _input_in_words(name: str) -> str | None:
    """Of a name that CompareRuns gives. None for the starting values, which each firing renews."""
    field, _, file = name.partition("/")
    if field == "season":
        stem = posixpath.splitext(posixpath.basename(file))[0].lower()
        return _SEASON_FILES.get(stem, f"the season's {file}")
    if field.startswith("stock"):
        return "the stock's own data or settings"
    return {"strategy": "the harvest strategy", "versions": "the software's version"}.get(field)


def _catch(firing: Firing, run: Run) -> Iterator[str]:
    if pounds := known(firing.advice.change, "landed_lb"):
        is_over = any(one.progress.share_of_tac > 1 for one in run.season.fisheries)
        counted = (
            "It is over the TAC, so the advice counts all of it."
            if is_over
            else "The advice already counts on the whole TAC being taken."
        )
        way = "rose" if pounds > 0 else "fell"
        yield f"The catch to date {way} by {abs(pounds):,.0f} lb. {counted}"


def _effects(before: Run, after: Run) -> Iterator[str]:
    totals = (one for one in _moved(_of_season, before, after) if one.before)
    if most := max(totals, key=lambda one: abs(one.after / one.before - 1), default=None):
        amounts = f"from {figure(most.before)} to {figure(most.after)} {most.unit}".strip()
        yield f'Of this season\'s estimates, "{most.name}" moved most: {amounts}.'
    old, new = (known(run.season.assessment.advice, "mmb") for run in (before, after))
    if old is not None and new is not None and _differ(old, new):
        yield (
            f"Next season's mature male biomass is now put at {figure(new)} "
            f"{after.season.assessment.biomass_unit}, {'up' if new > old else 'down'} from "
            f"{figure(old)}."
        )
    was_capped, is_capped = _is_capped(before), _is_capped(after)
    if is_capped:
        yield f"The ABC {'still' if was_capped else 'now'} caps the harvest strategy's TAC."
    elif was_capped and is_capped is not None:
        yield "The ABC no longer caps the harvest strategy's TAC."


def _is_capped(run: Run) -> bool | None:
    tac, uncapped = (known(run.season.tac, name) for name in ("tac", "uncapped_tac"))
    return None if tac is None or uncapped is None else tac < uncapped * (1 - _LEAST_SHARE)


def _moved(figures: Callable[[Run], _Figures], before: Run, after: Run) -> Iterator[Moved]:
    old = {(name, unit): value for name, unit, value in figures(before)}
    for name, unit, value in figures(after):
        was = old.get((name, unit))
        if value is not None and was is not None and _differ(was, value):
            yield Moved(name, was, value, unit)


def _differ(before: float, after: float) -> bool:
    return abs(after - before) > _LEAST_SHARE * abs(before)


def _of_season(run: Run) -> _Figures:
    for fishery in run.season.fisheries:
        place = f"{fishery.stock}: " if len(run.season.fisheries) > 1 else ""
        yield from ((place + one.name, one.unit, known(one, "value")) for one in fishery.steps)


def _of_advice(run: Run) -> _Figures:
    fit = run.season.assessment
    yield "Mature male biomass", fit.biomass_unit, known(fit.advice, "mmb")
    yield "B_MSY", fit.biomass_unit, known(fit.advice, "b_msy")
    yield "MMB over B_MSY", "", known(fit.advice, "status")
    yield "F_OFL", "per year", known(fit.advice, "f_ofl")
    for step in run.season.tac.steps:
        yield f"Harvest strategy: {step.name}", step.unit, known(step, "value")
