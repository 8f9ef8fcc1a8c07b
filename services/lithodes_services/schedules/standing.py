"""Where a stored stock's season stands: its catch against the TAC, and the age of its advice."""

import posixpath

from lithodes_services.records import names
from lithodes_services.records.catch_to_date import catch_to_date
from lithodes_services.records.stocks import read_stock, revision_name
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.schedules.scheduler import last_firing
from lithodes_storage import Session, schedules

_EVERY_SCHEDULE = 2**31
_EXPLANATIONS = {
    "held": "The newest advice has a serious finding. It is held back until the cause is mended "
    "or a writer accepts it.",
    "no_landings": "The landings are missing, or give no mean weight or catch rate yet.",
    "observer_samples": "The observer samples are missing, or give no usable catch rate yet.",
    "no_season_model": "This stock's model is not refitted during a season.",
    "failed": "The last attempt to renew the advice failed.",
    "not_converged": "The newest fit did not converge.",
    "running": "New advice is being worked out.",
    "paused": "The schedule is paused, so the newest data have not been assessed.",
    "not_fired": "The schedule has not run yet.",
    "newer_data": "There are newer data, which will be used when the advice is next due.",
}


def standing_of(session: Session, name: str) -> pb.Standing:
    """Of "stocks/ID", unmasked."""
    stock = read_stock(session, f"stocks/{names.id_in('stocks', name)}")
    every = map(pb.Schedule.FromString, schedules.by_name(session, _EVERY_SCHEDULE, ""))
    return pb.Standing(
        stock=revision_name(stock),
        title=stock.title,
        simulated=stock.simulated,
        update_time=stock.create_time,
        fisheries=catch_to_date(session, stock),
        schedules=[
            _advice(session, one, revision_name(stock)) for one in every if one.stock == stock.name
        ],
    )


def _advice(session: Session, schedule: pb.Schedule, revision: str) -> pb.AdviceStanding:
    # In this order, the last firing is never older than the advice.
    current = last_firing(session, schedule.name, schedules.SUCCEEDED)
    found = schedules.newest_firings(session, names.id_in("schedules", schedule.name), 2)
    newest = list(map(pb.Firing.FromString, found))
    latest = next((one for one in newest if one.state != pb.FIRING_STATE_PENDING), None)
    reason = why_not_renewed(latest) if latest else ""
    if not reason and (not current or current.stock != revision):
        if newest and newest[0].state == pb.FIRING_STATE_PENDING:
            reason = "running"
        else:
            reason = "not_fired" if not current else "paused" if schedule.paused else "newer_data"
    return pb.AdviceStanding(
        schedule=schedule,
        current=current,
        latest=latest,
        stale=bool(reason),
        reason=reason,
        explanation=explanation_of(reason),
    )


def why_not_renewed(firing: pb.Firing) -> str:
    """The reason that `AdviceStanding` gives for a firing that has ended, or nothing."""
    if firing.state == pb.FIRING_STATE_FAILED:
        return _cause(firing.error)
    reasons = {pb.FIRING_STATE_HELD: "held", pb.FIRING_STATE_NOT_CONVERGED: "not_converged"}
    return reasons.get(firing.state, "")


def explanation_of(reason: str) -> str:
    return _EXPLANATIONS.get(reason, "")


def _cause(error: Error) -> str:
    if error.field == "type":
        return "no_season_model"
    table = posixpath.splitext(posixpath.basename(error.file))[0].lower()
    return {"landings": "no_landings", "observer": "observer_samples"}.get(table, "failed")
