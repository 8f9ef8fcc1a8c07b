"""Progress, retries, cancellation, deadlines, overload and plugins that misbehave."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from tests.support.service import held, look, new_id, refused, start_fit, unruly

from lithodes_services.errors import Code
from lithodes_services.rpc.v1 import operations_pb2 as pb

pytestmark = pytest.mark.slow


def cancel(client, operation):
    request = pb.CancelOperationRequest(name=operation.name)
    return client.call(client.operations.CancelOperation, request)


def test_retries_get_the_same_operation_even_at_once(writer):
    key = new_id()
    with ThreadPoolExecutor(6) as threads:
        started = list(threads.map(lambda _: start_fit(writer, request_id=key), range(6)))
    assert len({one.name for one in started}) == 1
    run = writer.wait(started[0])
    assert start_fit(writer, request_id=key).response == run
    with refused("REQUEST_ID_REUSED", "request_id"):
        start_fit(writer, request_id=key, no_fit=True)


def test_the_queue_is_bounded_and_keeps_its_order(writer, gate):
    running, key = held(writer, gate), new_id()
    waiting = [start_fit(writer), start_fit(writer), start_fit(writer, request_id=key)]
    assert [one.metadata.queue_position for one in waiting] == [1, 2, 3]
    with refused("QUEUE_FULL") as caught:
        start_fit(writer)
    assert caught.value.code == Code.RESOURCE_EXHAUSTED
    assert start_fit(writer, request_id=key).name == waiting[2].name
    listed = writer.operations.ListOperations(pb.ListOperationsRequest(unfinished=True)).operations
    assert [one.metadata.state for one in listed] == [
        *[pb.OPERATION_STATE_QUEUED] * 3,
        pb.OPERATION_STATE_RUNNING,
    ]
    gate.touch()
    runs = [writer.wait(one) for one in (running, *waiting)]
    assert runs == sorted(runs, key=lambda run: run.create_time.ToNanoseconds())
    (newest,) = writer.operations.ListOperations(pb.ListOperationsRequest(page_size=1)).operations
    assert newest.response.name == runs[-1].name


def test_cancelling_frees_the_worker_and_leaves_finished_work_alone(writer, gate):
    running, waiting, last = held(writer, gate), start_fit(writer), start_fit(writer)
    for operation in (waiting, running):
        assert cancel(writer, operation).metadata.state == pb.OPERATION_STATE_CANCELLED
    run = writer.wait(last)
    assert cancel(writer, last).response == run
    with refused("CANCELLED"):
        writer.wait(running)


def test_a_timeout_ends_work_that_runs_and_work_that_waits(writer, gate):
    running = start_fit(writer, unruly(waits_for=gate), timeout={"seconds": 2})
    waiting = start_fit(writer, unruly(waits_for=gate), timeout={"nanos": 1})
    for operation in (waiting, running):
        with refused("TIMEOUT") as caught:
            writer.wait(operation)
        assert caught.value.code == Code.DEADLINE_EXCEEDED


@pytest.mark.parametrize(
    ("act", "reason"),
    [
        ("crash", "WORKER_CRASHED"),
        ("raise", "CALCULATION_FAILED"),
        pytest.param(
            "grow",
            "MEMORY_LIMIT",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="the limit is Linux's"),
        ),
    ],
)
def test_a_plugin_fails_its_own_run_only(service, writer, reader, act, reason):
    failing, sound = start_fit(writer, unruly(act=act)), start_fit(writer)
    with refused(reason):
        writer.wait(failing)
    assert writer.wait(sound).converged
    assert (look(reader, failing).error.reason, look(reader, failing).error.message) == (reason, "")
    log = service.store.with_suffix(".duckdb.log").read_text()
    assert not any(secret in log for secret in ("vessel 4471", *service.tokens.values()))
