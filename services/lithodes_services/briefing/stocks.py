"""A stock's catch against its TAC, its limits, and whether they can be relied on."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import Any

from lithodes.results import Finding
from lithodes_services.briefing import changes, limits
from lithodes_services.briefing.asking import Ask, listed
from lithodes_services.briefing.changes import Change
from lithodes_services.briefing.limits import KINDS_WITH_LIMITS, Limits
from lithodes_services.briefing.times import local, plain, zone_of
from lithodes_services.rpc.messages import to_json
from lithodes_services.rpc.results import findings_in
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest, ListRunsRequest, Run

_RUNS_SEARCHED = 200


@dataclass(frozen=True)
class Advice:
    """A schedule's advice or, for a stock that has none, that of its latest sound run."""

    schedule: str | None
    """The schedule's name. Absent for a stock that has none."""
    limits: Limits | None
    """The OFL, ABC and TAC. Absent if there are none yet."""
    is_scheduled: bool = False
    """The limits are a firing's. Any other run may have been only a trial."""
    change: Change | None = None
    """How they differ from the advice before."""
    stale: bool = False
    """There is no current advice, or it is from older data or has not been renewed."""
    reason: str = ""
    """Why it is stale, as a stable name like that in AdviceStanding."""
    explanation: str = ""
    """The same as a sentence."""
    error: str = ""
    """The last firing's error, for those who may read it."""
    has_failed: bool = False
    """The last firing gave no advice that is current."""
    last_run: str = ""
    """That firing's run, if it has one to look into."""
    held: Limits | None = None
    """Newer limits that are held back for a serious finding."""
    accepted_by: str = ""
    """Who accepted the serious findings of the current advice, if it has any."""
    next_time: datetime | None = None
    """When the schedule is next due. Absent while it is paused."""


@dataclass(frozen=True)
class Briefing:
    standing: pb.Standing
    time_zone: str
    advice: tuple[Advice, ...]

    @property
    def name(self) -> str:
        return self.standing.stock.partition("@")[0]

    @property
    def updated(self) -> datetime:
        return local(self.standing.update_time, self.time_zone)

    @property
    def findings(self) -> list[Finding]:
        """Of the catch, the advice, and any advice that is held."""
        each = [one for fishery in self.standing.fisheries for one in findings_in(fishery)]
        return each + [one for own in self._limits for one in own.findings]

    @property
    def _limits(self) -> list[Limits]:
        return [own for one in self.advice for own in (one.limits, one.held) if own]

    def not_of_catch(self, findings: Iterable[Finding]) -> list[Finding]:
        """The advice repeats those of the catch, as it was at the time."""
        told = {one.code for fishery in self.standing.fisheries for one in fishery.findings}
        return [one for one in findings if one.is_serious or one.code not in told]

    @property
    def simulated(self) -> bool:
        return self.standing.simulated or any(one.simulated for one in self._limits)

    def json(self) -> dict[str, Any]:
        ours = {"name": self.name, "simulated": self.simulated, "time_zone": self.time_zone}
        return to_json(self.standing) | ours | {"advice": list(map(plain, self.advice))}


def briefing_of(
    ask: Ask, stock: str, schedules: list[pb.Schedule], with_reasons: bool = True
) -> Briefing:
    standing, zone = ask(pb.GetStandingRequest(name=stock)), zone_of(stock, schedules)
    has_advice = any(one.HasField("current") for one in standing.schedules)
    otherwise = None if has_advice else _latest_limits(ask, stock, zone)
    each = [_advice(ask, one, otherwise, with_reasons) for one in standing.schedules]
    return Briefing(standing, zone, tuple(each) or (Advice(None, otherwise),))


def _advice(ask: Ask, one: pb.AdviceStanding, otherwise: Limits | None, why: bool) -> Advice:
    schedule, current, latest = one.schedule, one.current, one.latest
    zone = schedule.time_zone
    has_failed = one.HasField("latest") and latest.state != pb.FIRING_STATE_SUCCEEDED
    return Advice(
        schedule=schedule.name,
        limits=limits.of_firing(current, zone) or otherwise,
        is_scheduled=one.HasField("current"),
        change=changes.explained(ask, current, zone) if why else changes.change_of(current),
        stale=one.stale,
        reason=one.reason,
        explanation=one.explanation,
        error=latest.error.message,
        has_failed=has_failed,
        last_run=latest.run if has_failed else "",
        held=limits.of_firing(latest, zone) if latest.state == pb.FIRING_STATE_HELD else None,
        accepted_by=current.accepted_by,
        next_time=local(schedule.next_time, zone) if schedule.HasField("next_time") else None,
    )


def _latest_limits(ask: Ask, stock: str, zone: str) -> Limits | None:
    for run in islice(listed(ask, "runs", ListRunsRequest(stock=stock)), _RUNS_SEARCHED):
        if _is_sound(run) and (found := limits.of_run(ask(GetRunRequest(name=run.name)), zone)):
            return found
    return None


def _is_sound(run: Run) -> bool:
    return run.kind in KINDS_WITH_LIMITS and run.converged and not run.serious_codes
