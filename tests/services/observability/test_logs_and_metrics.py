import io
import json
import logging
import threading

import grpc
import pytest
from prometheus_client import REGISTRY
from tests.support.access import Authority, ask, probe, refusal

from lithodes_services.access.accounts import issue_token
from lithodes_services.access.channel import open_channel
from lithodes_services.access.server import ServerAccess
from lithodes_services.observability import logs


@pytest.fixture
def logged(monkeypatch):
    """Gives the lines written so far, and leaves pytest's own logging as it was."""
    stream = io.StringIO()
    monkeypatch.setattr(logging.root, "handlers", [])
    logs.configure(stream=stream)
    yield lambda: [json.loads(line) for line in stream.getvalue().splitlines()]
    logging.captureWarnings(False)


def calls(method, code):
    labels = {"method": method, "code": code}
    return REGISTRY.get_sample_value("lithodes_rpcs_total", labels) or 0


def test_an_event_is_one_line_of_json_whatever_it_holds(logged):
    logs.event("fit", name='a\n{"b": 1}', ofl=float("nan"), table=b"vessel,catch", time="noon")
    logs.event("detail", level=logging.DEBUG)
    (line,) = logged()
    assert line.pop("time").endswith("+00:00")
    assert line == {
        "level": "info",
        "event": "fit",
        "name": 'a\n{"b": 1}',
        "ofl": "nan",
        "table": "[12 bytes]",
    }


def test_no_secret_reaches_the_log_by_any_route(logged, tmp_path):
    token = issue_token(tmp_path / "accounts.toml", "ann", "writer")
    key = Authority(tmp_path).issue("server")[1].read_text()
    logs.event("named", api_token="hunter2", nested={"Password": "hunter2"})
    logs.event("metadata", sent=[("authorization", "hunter2")], header="Bearer hunter2")
    logs.event("quoted", problem=f"no stock {token!r}", keys={token: 1}, pem=key, cut=key[:120])
    logging.getLogger("some.library").warning("sent %s", token)
    try:
        raise ValueError(token)
    except ValueError:
        logs.event("failed", level=logging.ERROR, exc_info=True)
    assert "ValueError: [hidden]" in logged()[4]["traceback"]
    for secret in ("hunter2", token[5:], key.splitlines()[1][:30]):
        assert secret not in str(logged())


def test_each_call_is_counted_and_logged_with_its_caller_and_reason(logged, tmp_path):
    token = issue_token(tmp_path / "accounts.toml", "web", "reader")
    expected = [
        ("probe.Probe/read_unary_stream", "OK", "web", None),
        ("probe.Probe/write_unary_unary", "PERMISSION_DENIED", "web", "WRITER_REQUIRED"),
        ("probe.Probe/read_unary_unary", "UNAUTHENTICATED", None, "CREDENTIALS_MISSING"),
    ]
    counted = [*(one[:2] for one in expected), ("unknown", "UNIMPLEMENTED")]
    before = [calls(*one) for one in counted]
    with (
        probe(ServerAccess(accounts_file=tmp_path / "accounts.toml"), threads=1) as address,
        open_channel(address, token=token) as reader,
        open_channel(address) as stranger,
    ):
        ask(reader, "read", "unary_stream")
        refusal(ask, reader, "write")
        refusal(ask, stranger)
        refusal(ask, stranger, "invented")
    assert [calls(*one) - 1 for one in counted] == before
    fields = ("method", "code", "caller", "reason")
    assert [tuple(map(line.get, fields)) for line in logged()] == expected


def test_a_crash_and_an_abandoned_stream_are_told_apart(logged):
    def watch(_, context):
        left = threading.Event()
        context.add_callback(left.set)
        yield b""
        left.wait(60)
        yield b""

    more = {
        "watch": grpc.unary_stream_rpc_method_handler(watch),
        "crash_unary_unary": grpc.unary_unary_rpc_method_handler(lambda *_: 1 / 0),
    }
    with probe(ServerAccess(), threads=1, **more) as address, open_channel(address) as channel:
        stream = channel.unary_stream("/probe.Probe/watch")(b"")
        next(stream)
        stream.cancel()
        refusal(ask, channel, "crash")
    ended = [(line["code"], line["level"]) for line in logged() if line["event"] == "rpc"]
    assert ended == [("CANCELLED", "info"), ("UNKNOWN", "error")]
    assert REGISTRY.get_sample_value("lithodes_rpcs_in_hand") == 0
