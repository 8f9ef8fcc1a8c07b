"""A real Dask scheduler and workers, each a process on loopback."""

import signal
import socket
import sys
import time
from functools import partial

import pytest
from tests.support.clusters import dask_cluster
from tests.support.refits import quick_stock

import lithodes
from lithodes.errors import InputError
from lithodes.fitting.batches import Batch, BatchSettings, Failure, cluster


@pytest.fixture
def started(tmp_path):
    with dask_cluster(tmp_path) as processes:
        yield processes


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_result_and_one_that_loses_all_ends(
    started, monkeypatch
):
    address, _, workers = started

    def kill_midway(stage, done, total):
        if (stage, done) == ("Simulated fits", 6):
            assert workers[0].poll() is None
            workers[0].kill()

    found = lithodes.simulate(quick_stock(), runs=40, scheduler=address, progress=kill_midway)
    assert workers[0].wait(10) != 0
    assert all(one.converged for one in found.runs)
    assert found == lithodes.simulate(quick_stock(), runs=40, workers=1)
    loop = partial(lithodes.closed_loop, quick_stock(), replicates=3, years=3)
    assert loop(scheduler=address) == loop(workers=1)

    monkeypatch.setattr(cluster, "SECONDS_WITHOUT_WORKERS", 1)
    with Batch(lambda: time.sleep, BatchSettings(scheduler=address)) as batch:
        assert batch.run([0, "no"], "Fine")[1].problem.startswith("TypeError")
        lost = batch.run([600, 600], "Sleeping", lambda *_: workers[1].kill())
    assert lost == [Failure("the cluster had no workers for 1 seconds")] * 2


@pytest.mark.slow
def test_idle_workers_end_a_batch_and_results_in_hand_outlive_the_scheduler(started, monkeypatch):
    address, scheduler, workers = started
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 3)

    with monkeypatch.context() as short:
        short.setattr(cluster, "SECONDS_IDLE", 1)
        for worker in workers:
            worker.send_signal(signal.SIGSTOP)
        with Batch(lambda: time.sleep, BatchSettings(scheduler=address)) as batch:
            assert "ran nothing for 1 seconds" in batch.run([0], "Never begun")[0].problem
        for worker in workers:
            worker.send_signal(signal.SIGCONT)

    def prepare():
        done = []
        return lambda task: time.sleep(600) if done else done.append(task) or "finished"

    with Batch(prepare, BatchSettings(scheduler=address)) as batch:
        results = batch.run(range(6), "Sleeping", lambda _, done, __: done and scheduler.kill())
        assert isinstance(batch.run([0], "Later")[0], Failure)
    assert 1 <= results.count("finished") <= 2
    assert all(isinstance(one, Failure) for one in results if one != "finished")


@pytest.mark.slow
@pytest.mark.parametrize("is_listening", [False, True])
def test_a_scheduler_that_is_not_there_is_refused_before_any_fit(is_listening, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.3)
    reports = []
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        if is_listening:
            unused.listen()
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler could be reached at {address}"):
            lithodes.jitter(quick_stock(), scheduler=address, progress=lambda *r: reports.append(r))
        assert not reports
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match=r'pip install "lithodes\[cluster\]"'):
            lithodes.jitter(quick_stock(), scheduler=address)
