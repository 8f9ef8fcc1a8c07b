"""When a notice is due. That is judged from what a reader sees, since the sending itself tells."""

import math
from dataclasses import replace
from functools import partial

from lithodes_services.notifications import wording
from lithodes_services.notifications.notice import Notice
from lithodes_services.notifications.outbox import Outbox
from lithodes_services.notifications.settings import Notifications
from lithodes_services.records import names
from lithodes_services.records.masking import for_reader
from lithodes_services.records.published_catch import catch_for_readers
from lithodes_services.records.stocks import read_stock
from lithodes_services.rpc.results import is_over_tac
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_services.schedules.scheduler import last_firing, read_firing, schedule_of
from lithodes_services.schedules.standing import why_not_renewed
from lithodes_storage import Session, Store, deliveries, schedules

# Fitting the same data again moves a limit by less than this share of it.
_SAME_LIMIT = 1e-4
# Pounds that add up to the TAC exactly can fall short of it in floating point.
_ROUNDING = 1e-12


class Notifier:
    """Its listeners are called within the transaction that stores the firing or the revision."""

    def __init__(self, store: Store, settings: Notifications) -> None:
        self.outbox = Outbox(store, settings, _as_now_masked)
        self._is_on = bool(settings.destinations)
        self._shares = sorted({one for to in settings.destinations.values() for one in to.shares})

    def on_firing(self, session: Session, firing: pb.Firing) -> None:
        if not self._is_on:
            return
        if why_not_renewed(firing) or _is_news(session, firing):
            self.outbox.post(session, _of_firing(session, firing))
        self.on_revision(session, firing.stock)

    def on_revision(self, session: Session, name: str) -> None:
        if not self._is_on:
            return
        stock = _latest(session, name)
        for fishery in catch_for_readers(session, stock):
            season = (names.id_in("stocks", stock.name), fishery.part, fishery.year)
            before, now = deliveries.share_told(session, *season), _share_known(fishery)
            for share in self._shares:
                if before < share <= now:
                    self.outbox.post(session, wording.share_passed(stock, fishery, share), share)
            # It falls too, so that a typo that was voided does not use up the real warning.
            if now != before:
                deliveries.note_share(session, *season, now)


def _latest(session: Session, name: str) -> Stock:
    return read_stock(session, name.partition("@")[0])


def _share_known(fishery: pb.CatchToDate) -> float:
    """A reader learns that the catch is over the TAC, even where its amount is masked."""
    return max(fishery.share_of_tac + _ROUNDING, float(is_over_tac(fishery)))


def _is_news(session: Session, firing: pb.Firing) -> bool:
    schedule, number = schedule_of(firing.name), names.last_number(firing.name)
    if (earlier := last_firing(session, schedule, schedules.SUCCEEDED, before=number)) is None:
        return True
    was, now = for_reader(earlier).advice, for_reader(firing).advice
    old, new = wording.limits_in(was), wording.limits_in(now)
    return (was.year, was.unit, old.keys()) != (now.year, now.unit, new.keys()) or not all(
        math.isclose(old[name], new[name], rel_tol=_SAME_LIMIT) for name in new
    )


def _of_firing(session: Session, firing: pb.Firing) -> Notice:
    stock, shown = read_stock(session, firing.stock), for_reader(firing)
    if reason := why_not_renewed(firing):
        return wording.firing_failed(stock, shown, reason)
    return wording.advice_changed(stock, shown)


def _as_now_masked(session: Session, notice: Notice) -> Notice | None:
    """An admin may have masked a stock or a run while its notice waited. None withdraws it."""
    same = partial(replace, id=notice.id, timestamp=notice.timestamp)
    if told := notice.data.get("firing"):
        return same(_of_firing(session, read_firing(session, told["name"])))
    stock, share = _latest(session, notice.stock), notice.data["share"]
    for fishery in catch_for_readers(session, stock):
        if fishery.part == notice.data["catch"]["part"] and not fishery.HasField("landed_lb"):
            is_known = share <= _share_known(fishery)
            return same(wording.share_passed(stock, fishery, share)) if is_known else None
    return notice
