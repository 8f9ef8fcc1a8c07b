"""Batches within the service keep to its workers, and leave no process behind."""

import os
import signal
import sys
from datetime import timedelta

import pytest
from tests.support.processes import eventually, has_ended, logged, serving
from tests.support.service import contents, look, refused, start_fit, unruly

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.diagnostics_pb2 import JitterRequest
from lithodes_services.rpc.v1.operations_pb2 import CancelOperationRequest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")]


def hanging(client, folder, processes=1, **fields):
    """Five jitters whose processes hang outside Python. Gives their operation."""
    folder.mkdir()
    stock = {"contents": contents(unruly(pids=folder))}
    request = JitterRequest(stock=stock, settings={"runs": 5}, **fields)
    operation = client.call(client.assessments.Jitter, request)
    eventually(lambda: len(pids_in(folder)) == processes)
    return operation


def pids_in(folder):
    return [int(path.name) for path in folder.iterdir()]


def all_end(pids):
    return eventually(lambda: all(map(has_ended, pids)), 20)


def test_a_batch_holds_its_workers_until_it_is_cancelled(store, environment, tmp_path):
    options, folder = ("--workers", 2, "--batch-workers", 2), tmp_path / "pids"
    with serving(store, *options, env=environment) as (_, address), Client(address) as client:
        batch, fit = hanging(client, folder, processes=2), start_fit(client)
        now = look(client, batch).metadata
        assert (now.stage, now.steps_done, now.steps_total) == ("jitters", 0, 5)
        assert look(client, fit).metadata.queue_position == 1
        client.call(client.operations.CancelOperation, CancelOperationRequest(name=batch.name))
        assert all_end(pids_in(folder))
        assert client.wait(fit).converged
        assert len(pids_in(folder)) == 2


def test_by_default_a_batch_leaves_room_and_it_ends_at_its_timeout(store, environment, tmp_path):
    folder = tmp_path / "pids"
    with serving(store, "--workers", 2, env=environment) as (_, address), Client(address) as client:
        client.wait(start_fit(client))
        batch = hanging(client, folder, timeout=timedelta(seconds=15))
        assert client.wait(start_fit(client)).converged
        heard = []
        with refused("TIMEOUT"):
            client.wait(batch, lambda *progress: heard.append(progress))
        assert set(heard) == {("Jitters", 0, 5)}
        assert all_end(pids_in(folder))
        assert len(pids_in(folder)) == 1


def test_a_killed_worker_or_server_takes_its_batch_with_it(store, environment, tmp_path):
    folder = tmp_path / "pids"
    with serving(store, env=environment) as (process, address), Client(address) as client:
        hanging(client, folder)
        first = pids_in(folder)
        os.kill(logged(store, "worker_started")[0]["pid"], signal.SIGKILL)
        assert all_end(first)
        eventually(lambda: len(pids_in(folder)) == 2)
        process.kill()
        assert all_end(pids_in(folder))
