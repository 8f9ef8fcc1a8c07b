"""Stored runs as a list for people: when, what, the limits, and what became of each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from lithodes_services.briefing import limits
from lithodes_services.briefing.asking import Ask, listed
from lithodes_services.briefing.limits import KINDS_WITH_LIMITS, Limits
from lithodes_services.briefing.times import local, plain, zone_of
from lithodes_services.calculations import BY_KIND
from lithodes_services.rpc.messages import to_json
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest, Run


@dataclass(frozen=True)
class Entry:
    run: Run
    time: datetime
    limits: Limits | None
    advice: str
    """Either "current" or "held", if it is a schedule's advice now or was held back."""

    @property
    def command(self) -> str:
        return BY_KIND[self.run.kind].command if self.run.kind in BY_KIND else self.run.kind

    @property
    def has_failed(self) -> bool:
        return self.run.HasField("converged") and not self.run.converged

    def json(self) -> dict[str, Any]:
        found = plain(self.limits) if self.limits else None
        ours = {"time": self.time.isoformat(), "limits": found, "advice": self.advice}
        return to_json(self.run) | ours


def entries_of(ask: Ask, runs: Sequence[Run], schedules: list[pb.Schedule]) -> list[Entry]:
    """`runs` may be whole, or as ListRuns gives them."""
    firings: dict[str, pb.Firing] = {}
    current = set()
    for schedule in schedules:
        if own := [run for run in runs if _is_of(run, schedule)]:
            current.add(ask(pb.GetAdviceRequest(name=schedule.name)).current.run)
            for firing in _firings(ask, schedule, own):
                # Held advice that was accepted has a second firing, which is the newer.
                firings.setdefault(firing.run, firing)

    def entry(run: Run) -> Entry:
        zone, firing = zone_of(run.stock, schedules), firings.get(run.name, pb.Firing())
        found = limits.of_firing(firing, zone)
        if not found and run.kind in KINDS_WITH_LIMITS:
            whole = run if run.WhichOneof("result") else ask(GetRunRequest(name=run.name))
            found = limits.of_run(whole, zone)
        held = "held" if firing.state == pb.FIRING_STATE_HELD else ""
        when = local(run.create_time, zone)
        return Entry(run, when, found, "current" if run.name in current else held)

    return list(map(entry, runs))


def _is_of(run: Run, schedule: pb.Schedule) -> bool:
    return run.kind == "assess_season" and run.stock.partition("@")[0] == schedule.stock


def _firings(ask: Ask, schedule: pb.Schedule, runs: Sequence[Run]) -> Iterator[pb.Firing]:
    """Back to the oldest of these runs."""
    oldest = min(run.create_time.seconds for run in runs)
    request = pb.ListFiringsRequest(parent=schedule.name, page_size=max(len(runs) + 2, 25))
    for firing in listed(ask, "firings", request):
        if firing.HasField("end_time") and firing.end_time.seconds < oldest:
            return
        yield firing
