"""Keeps notices in the store until they are delivered. Each destination has a thread."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from lithodes_services.notifications.notice import Notice
from lithodes_services.notifications.senders import NotDelivered, send
from lithodes_services.notifications.settings import Notifications
from lithodes_services.observability import logs, metrics
from lithodes_storage import Session, Store, StoreError, deliveries
from lithodes_storage.deliveries import DELIVERED, GIVEN_UP, PENDING, WITHDRAWN, Delivery

_FIRST_PAUSE, _LONGEST_PAUSE = 1.0, 300.0
_PATIENCE = timedelta(days=7)
# After so many refusals, the fault may be in the notice, and those behind it get their turn.
_TRIES_IN_ORDER = 5
_SECONDS_TO_STOP = 2


class Outbox:
    def __init__(
        self,
        store: Store,
        settings: Notifications,
        renewed: Callable[[Session, Notice], Notice | None],
    ) -> None:
        """`renewed` gives a stored notice as it may be sent now, or None if it may not."""
        self._store, self._settings, self._renewed = store, settings, renewed
        self._news = {name: threading.Event() for name in settings.destinations}
        self._stopping = threading.Event()
        # A receiver that hangs must not keep the server from stopping.
        self._threads = [
            threading.Thread(target=self._serve, args=(name,), daemon=True) for name in self._news
        ]

    def post(self, session: Session, notice: Notice, share: float | None = None) -> None:
        """Within the transaction of what it tells of, so that neither is kept without the other."""
        to = [
            (name, recipient)
            for name, recipient in self._settings.recipients
            if self._settings.destinations[name].wants(notice.type, notice.stock, share)
        ]
        if to:
            deliveries.add(session, notice.id, notice.time, notice.as_json(), to)
            session.after_commit.extend(self._news[name].set for name, _ in to)

    def start(self) -> None:
        with self._store.reading() as session:
            pending = deliveries.pending_counts(session)
        for (name, recipient), count in pending.items():
            if (name, recipient) not in self._settings.recipients:
                about = {"destination": name, "recipient": recipient, "notices": count}
                logs.event("destination_missing", level=logging.WARNING, **about)
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """A notice that is on its way when time runs out is sent again after the next start."""
        self._stopping.set()
        for news in self._news.values():
            news.set()
        out_of_time = time.monotonic() + _SECONDS_TO_STOP
        for thread in self._threads:
            thread.join(max(out_of_time - time.monotonic(), 0))

    def _serve(self, name: str) -> None:
        pause, news = _FIRST_PAUSE, self._news[name]
        recipients = self._settings.destinations[name].recipients
        while not self._stopping.is_set():
            try:
                left = [one for one in recipients if not self._catch_up(name, one)]
                self._count()
            except Exception as failure:
                _log_fault(failure)
                left = list(recipients)
            # Even with nothing left it looks again, as a write that failed may have been kept.
            news.wait(pause if left else _LONGEST_PAUSE)
            news.clear()
            pause = min(2 * pause, _LONGEST_PAUSE) if left else _FIRST_PAUSE

    def _count(self) -> None:
        with self._store.reading() as session:
            pending = deliveries.pending_counts(session)
        metrics.DELIVERIES_PENDING.set(sum(pending.get(to, 0) for to in self._settings.recipients))

    def _catch_up(self, name: str, recipient: str) -> bool:
        """Send what one recipient is owed, oldest first, and say whether that was all."""
        after, is_done = 0, True
        while not self._stopping.is_set():
            with self._store.reading() as session:
                delivery = deliveries.next_pending(session, name, recipient, after)
            if delivery is None:
                return is_done
            failure = self._try(name, recipient, delivery)
            if failure and not (failure.was_answered and delivery.tries + 1 >= _TRIES_IN_ORDER):
                return False
            after, is_done = delivery.number, is_done and not failure
        return False

    def _try(self, name: str, recipient: str, delivery: Delivery) -> NotDelivered | None:
        """The failure, if the delivery is still pending."""
        failure, tried = None, replace(delivery, tries=delivery.tries + 1)
        with self._store.reading() as session:
            notice = self._renewed(session, Notice.from_json(delivery.body))
        try:
            if notice:
                send(self._settings, name, recipient, notice)
            tried = replace(tried, state=DELIVERED if notice else WITHDRAWN, problem=None)
        except NotDelivered as refusal:
            failure, is_old = refusal, datetime.now(UTC) - delivery.created > _PATIENCE
            # The server itself may have been down all that time.
            is_over = is_old and tried.tries >= _TRIES_IN_ORDER
            tried = replace(tried, state=GIVEN_UP if is_over else PENDING, problem=str(refusal))
        self._note(tried)
        _log_try(name, recipient, tried)
        return failure if tried.state == PENDING else None

    def _note(self, tried: Delivery) -> None:
        """While the disk is full, wait: going on would send the same notice over and over."""
        while True:
            try:
                with self._store.writing() as session:
                    return deliveries.note_try(session, tried, datetime.now(UTC))
            except StoreError as failure:
                _log_fault(failure)
                if self._stopping.wait(2 * _FIRST_PAUSE):
                    return None


def _log_fault(failure: Exception) -> None:
    if isinstance(failure, StoreError):
        logs.event("store_unavailable", level=logging.ERROR, problem=failure)
    else:
        logs.event("server_fault", level=logging.ERROR, exc_info=True)


def _log_try(name: str, recipient: str, tried: Delivery) -> None:
    outcome, level = {
        DELIVERED: ("delivered", logging.INFO),
        WITHDRAWN: ("withdrawn", logging.INFO),
        PENDING: ("failed", logging.WARNING),
        GIVEN_UP: ("given_up", logging.ERROR),
    }[tried.state]
    metrics.DELIVERIES.labels(outcome).inc()
    about = {"notice": tried.notice_id, "destination": name, "recipient": recipient}
    how = {"outcome": outcome, "tries": tried.tries, "problem": tried.problem}
    logs.event("delivery_tried", level=level, **about, **how)
