"""What a real server tells, and what it keeps to itself."""

import json
from types import SimpleNamespace

import pytest
from tests.support.processes import eventually, serving
from tests.support.receivers import SECRET, mail_server, webhook
from tests.support.service import fire, land, landing, schedule, store_stock

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.admin_pb2 import MaskRequest
from lithodes_services.rpc.v1.stocks_pb2 import AppendRecordsRequest, Landing

pytestmark = pytest.mark.slow


def notify_file(folder, hook, more=""):
    text = f'[destinations.hook]\nurl = "{hook.url}"\nsecret = "{SECRET}"\n{more}'
    (folder / "notify.toml").write_text(text)
    return folder / "notify.toml"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notify")
    with webhook() as hook, mail_server() as mail:
        people = f"""[destinations.people]
            email = "ann@example.org"
            shares = [0.8]
            [smtp]
            server = "{mail.address}"
            sender = "crab@example.org"
        """
        with (
            serving(folder / "runs.duckdb", "--notify", notify_file(folder, hook, people)) as (
                _,
                at,
            ),
            Client(at) as client,
        ):
            yield SimpleNamespace(client=client, hook=hook, mail=mail)


def told(served, stock):
    """All of a stock's notices so far. They come in order, so another stock's marks their end."""
    client, hook = served.client, served.hook
    marker = fleet(client, store_stock(client), "2003-10-20", 100_000)
    eventually(lambda: any(one["stock"] == marker.name for one in hook.taken))
    return [one for one in hook.taken if one["stock"] == stock.name]


def kinds(notices):
    return [one["data"].get("share", one["type"]) for one in notices]


def fleet(client, stock, date, pounds):
    """Three vessels land this much each, of a TAC of 600,000 lb."""
    return land(client, stock, date, a=pounds, b=pounds, c=pounds)


def test_a_season_is_told_once_by_webhook_and_by_mail(served):
    client = served.client
    made = schedule(client, stock := store_stock(client))
    failed = fire(client, made)
    fleet(client, stock, "2003-10-20", 90_000)
    first = fire(client, made)
    fire(client, made)
    fleet(client, stock, "2003-10-27", 70_000)
    fleet(client, stock, "2003-11-03", 1_000)
    fleet(client, stock, "2003-11-10", 139_000)
    last = fire(client, made)

    notices = told(served, stock)
    assert kinds(notices) == [
        "firing_failed",
        "advice_changed",
        0.5,
        0.75,
        0.9,
        1,
        "advice_changed",
    ]
    failure, opening, half, *_, over, change = notices
    assert (failure["data"]["firing"]["name"], failure["data"]["reason"]) == (
        failed.name,
        "no_landings",
    )
    assert failed.error.message not in json.dumps(failure)
    assert opening["data"]["firing"]["advice"]["ofl"] == first.advice.ofl
    assert change["data"]["firing"]["advice"]["change"]["ofl"] == last.advice.ofl - first.advice.ofl
    assert "480,000 lb of the 2003 TAC of 600,000 lb were landed by 2003-10-27" in half["text"]
    assert over["data"]["catch"]["share_of_tac"] == 1.5

    mails = served.mail.taken
    eventually(lambda: any(change["id"] in one["Message-ID"] for one in mails))
    assert [one["Subject"] for one in mails if stock.title in one["Subject"]] == [
        f"{stock.title}: {words}"
        for words in (
            "the advice was not renewed",
            "new advice for 2004",
            "the catch has reached 80% of the TAC",
            "new advice for 2004",
        )
    ]


def test_a_share_that_a_void_takes_back_is_told_again(served):
    client, stock = served.client, store_stock(served.client)

    def send(landings):
        client.call(
            client.stocks.AppendRecords, AppendRecordsRequest(name=stock.name, landings=landings)
        )

    fleet(client, stock, "2003-10-18", 10_000)
    tickets = [landing("2003-10-20", 90_000, vessel=one, ticket=one) for one in "abc"]
    send(tickets)
    send(tickets)
    send([Landing(ticket=one, void=True) for one in "abc"])
    fleet(client, stock, "2003-10-22", 100_000)
    assert [one["data"]["catch"]["landed_lb"] for one in told(served, stock)] == [300_000, 330_000]


def test_neither_the_words_nor_the_sending_give_confidential_catch_away(served):
    client = served.client
    made = schedule(client, stock := store_stock(client))
    fleet(client, stock, "2003-10-20", 99_000)
    land(client, stock, "2003-10-21", a=187_654)
    assert kinds(told(served, stock)) == []
    fire(client, made)
    land(client, stock, "2003-10-22", a=300_000)
    whole = fire(client, made).advice
    notices = told(served, stock)
    assert kinds(notices) == ["advice_changed", 0.5, 0.75, 0.9, 1, "advice_changed"]
    assert "The catch is over the TAC." in notices[-2]["text"]
    assert notices[-2]["text"].index("has been passed") < notices[-2]["text"].index("297,000 lb")
    advice = notices[-1]["data"]["firing"]["advice"]
    assert (advice["ofl"], advice["landed_lb"], whole.landed_lb) == (None, None, 784_654)
    assert not any(secret in json.dumps(notices) for secret in ("654.", ",654", str(whole.ofl)))


def test_notices_outlive_a_kill_and_are_masked_as_they_are_sent(tmp_path):
    with webhook() as hook:
        hook.answer = lambda _: 503
        store, options = tmp_path / "runs.duckdb", ("--notify", notify_file(tmp_path, hook))
        with serving(store, *options) as (_, address), Client(address) as client:
            public = fleet(client, store_stock(client), "2003-10-20", 100_000)
            marked = fleet(client, store_stock(client), "2003-10-20", 100_000)
            exact = fire(client, schedule(client, marked)).advice.ofl
            client.call(client.admin.Mask, MaskRequest(name=marked.name))
            refused = eventually(lambda: hook.tried)[0]
        hook.answer = lambda _: 200
        with serving(store, *options):
            eventually(lambda: len(hook.taken) == 2)
    share, advice = hook.taken
    assert (share, share["stock"], advice["type"]) == (refused, public.name, "advice_changed")
    assert advice["data"]["firing"]["advice"]["ofl"] == float(f"{exact:.2g}") != exact
    assert "OFL: about " in advice["text"]
