"""A server's batches on a real Dask cluster, which loses its workers and its scheduler."""

import pytest
from tests.support.clusters import dask_cluster
from tests.support.processes import eventually, lithodes, logged, serving
from tests.support.service import contents, look, unruly

from lithodes_services.operations.cluster import batches_on, offered
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.diagnostics_pb2 import JitterRequest
from lithodes_services.rpc.v1.runs_pb2 import Run

RUNS = 6


def jitter(client, **options):
    request = JitterRequest(
        stock={"contents": contents(unruly(**options))}, settings={"runs": RUNS}
    )
    return client.call(client.assessments.Jitter, request)


@pytest.mark.slow
def test_a_batch_is_the_same_whatever_becomes_of_the_cluster(store, environment, tmp_path):
    def held(name):
        """A jitter that the cluster has begun, and whose workers there wait for a file."""
        (folder := tmp_path / name).mkdir()
        operation = jitter(client, stalls_on_dask=folder)
        return operation, folder, eventually(lambda: [int(one.name) for one in folder.iterdir()])

    def shares(event):
        return [(one["on_cluster"], one["here"]) for one in logged(store, event)]

    with (
        dask_cluster(tmp_path, "11", env=environment) as (at, scheduler, workers),
        serving(store, "--scheduler", at, env=environment) as (_, address),
        Client(address) as client,
    ):
        first, folder, pids = held("worker")
        next(one for one in workers if one.pid == pids[0]).kill()
        (folder / "go").touch()
        expected = client.wait(first).jitter
        assert [one.converged for one in expected.runs] == [True] * RUNS
        assert shares("cluster_used") == [(RUNS, 0)]

        second, *_ = held("scheduler")
        assert not look(client, second).done
        scheduler.kill()
        assert client.wait(second).jitter == expected
        assert shares("cluster_failed") == [(0, RUNS)]

        # The cluster comes back, but its worker lacks the stock's plugin.
        with dask_cluster(tmp_path, "1", port=at.rpartition(":")[2]):
            assert client.wait(jitter(client)).jitter == expected
            assert "unruly" in logged(store, "cluster_failed")[1]["problem"]
            client.jitter(JitterRequest(stock={"contents": contents()}).stock, runs=2)
            assert shares("cluster_used")[1] == (2, 0)


@pytest.mark.slow
def test_a_malformed_address_is_refused(store):
    at = ("--listen", "127.0.0.1:0", "--store", store)
    finished = lithodes("serve", *at, "--scheduler", "127.0.0.1")
    assert (finished.returncode, store.exists()) == (2, False)
    assert "--scheduler: write the scheduler as tcp://HOST:PORT" in finished.stderr


@pytest.mark.parametrize(
    ("address", "is_confidential", "is_offered"),
    [
        ("tcp://dask.invalid:8786", False, True),
        ("tcp://dask.invalid:8786", True, False),
        ("tls://dask.invalid:8786", True, True),
        ("[::1]:8786", True, True),
    ],
)
def test_confidential_data_do_not_cross_a_network_in_clear(address, is_confidential, is_offered):
    with batches_on(address, Run(confidential=is_confidential)):
        assert bool(offered.get()) == is_offered
    assert offered.get() is None
