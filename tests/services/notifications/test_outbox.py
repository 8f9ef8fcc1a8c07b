"""The outbox, with a real store and receivers on loopback."""

import threading
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta

import pytest
from tests.support.processes import eventually
from tests.support.receivers import SECRET, mail_server, webhook

from lithodes_services.notifications import outbox as module
from lithodes_services.notifications.notice import Notice
from lithodes_services.notifications.outbox import Outbox
from lithodes_services.notifications.settings import Notifications
from lithodes_storage import Store


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_FIRST_PAUSE", 0.005)
    with closing(Store(tmp_path / "runs.duckdb")) as opened:
        yield opened


@pytest.fixture
def hook():
    with webhook() as started:
        yield started


def to(hook, **more):
    return {"url": hook.url, "secret": SECRET, **more}


def outbox_of(store, smtp=None, **destinations):
    return Outbox(store, Notifications(destinations=destinations, smtp=smtp), lambda _, same: same)


@contextmanager
def running(store, smtp=None, **destinations):
    outbox = outbox_of(store, smtp, **destinations)
    outbox.start()
    try:
        yield outbox
    finally:
        outbox.stop()


def post(store, outbox, *subjects, share=None, **fields):
    with store.writing() as session:
        for subject in subjects:
            notice = Notice(**{"type": "advice_changed", "text": ""} | fields, subject=subject)
            outbox.post(session, notice, share)


def subjects(notices):
    return "".join(one["subject"] for one in notices)


def rows(store):
    with store.reading() as session:
        return session.rows("SELECT state, tries, problem FROM deliveries ORDER BY delivery")


def test_a_notice_is_kept_only_with_its_transaction(store, hook):
    with running(store, a=to(hook)) as outbox:
        with pytest.raises(ZeroDivisionError), store.writing() as session:  # noqa: PT012
            outbox.post(session, Notice(type="advice_changed", subject="x", text=""))
            raise ZeroDivisionError
        post(store, outbox, "a")
        eventually(lambda: rows(store) == [("delivered", 1, None)])
    assert subjects(hook.tried) == "a"


def test_notices_are_retried_in_order_with_the_same_id(store, hook):
    hook.answer = lambda _: 503 if len(hook.tried) < 3 else 200
    with running(store, a=to(hook)) as outbox:
        post(store, outbox, *"abc")
        eventually(lambda: len(hook.taken) == 3)
    assert subjects(hook.tried) == "aaaabc"
    assert hook.tried[:4] == [hook.taken[0]] * 4
    assert len({one["id"] for one in hook.taken}) == 3


def test_one_that_is_always_refused_does_not_block_the_rest_and_is_given_up_when_old(store, hook):
    hook.answer = lambda notice: 200 if notice["subject"] == "c" else 400
    with running(store, a=to(hook)) as outbox:
        post(store, outbox, "a", timestamp=(datetime.now(UTC) - timedelta(days=8)).isoformat())
        eventually(lambda: rows(store) == [("given_up", 5, "the webhook answered 400")])
        post(store, outbox, "b", "c")
        eventually(lambda: hook.taken)
    assert [state for state, *_ in rows(store)] == ["given_up", "pending", "delivered"]


def test_a_receiver_that_hangs_or_an_unknown_address_delays_no_other(store, hook):
    released = threading.Event()
    hook.answer = lambda _: released.wait(60) and 200
    with mail_server() as mail:
        mail.unknown.add("ann@example.org")
        smtp = {"server": mail.address, "sender": "crab@example.org"}
        people = {"email": ["ann@example.org", "bo@example.org"]}
        with running(store, smtp, a=to(hook), b=people) as outbox:
            post(store, outbox, *"ab")
            eventually(lambda: len(mail.taken) == 2)
            assert not hook.tried
            released.set()
            mail.unknown.clear()
            eventually(lambda: {state for state, *_ in rows(store)} == {"delivered"})
    assert [one["To"][:2] + one["Subject"] for one in mail.taken] == ["boa", "bob", "ana", "anb"]


def test_each_destination_gets_what_it_asked_for(store, hook):
    wishes = {"events": ["tac_share_passed"], "stocks": ["east"], "shares": [0.8]}
    with running(store, a=to(hook, **wishes)) as outbox:
        post(store, outbox, "a", stock="stocks/east")
        post(store, outbox, "b", stock="stocks/west", type="tac_share_passed", share=0.8)
        post(store, outbox, "c", stock="stocks/east", type="tac_share_passed", share=0.5)
        post(store, outbox, "d", stock="stocks/east", type="tac_share_passed", share=0.8)
        eventually(lambda: hook.taken)
    assert (subjects(hook.taken), len(rows(store))) == ("d", 1)


def test_what_is_owed_outlasts_a_start_without_its_destination(store, hook, caplog):
    post(store, outbox_of(store, a=to(hook)), "a")
    with running(store):
        assert "destination_missing" in caplog.messages
    with running(store, a=to(hook)):
        assert subjects(eventually(lambda: hook.taken)) == "a"
