"""Servers of their own, which are killed, stopped, starved of disk and restored."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from tests.support.processes import eventually, has_ended, lithodes, logged, serving
from tests.support.service import (
    contents,
    held,
    look,
    new_id,
    refused,
    start_fit,
    store_stock,
    unruly,
    unruly_environment,
)

from lithodes_services.errors import Code
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import runs_pb2, service_pb2

pytestmark = pytest.mark.slow
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit and /proc")


def test_kills_at_random_moments_lose_nothing():
    script = Path(__file__).parents[3] / "benchmarks/soak.py"
    finished = subprocess.run(
        [sys.executable, script, "--kills", "3"], capture_output=True, text=True, timeout=600
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
    assert "Nothing was lost" in finished.stdout


@on_linux
def test_a_killed_worker_or_server_costs_no_accepted_work(store, environment, gate):
    key = new_id()
    with serving(store, env=environment) as (process, address), Client(address) as client:
        running, waiting = held(client, gate), start_fit(client, request_id=key)
        os.kill(logged(store, "worker_started")[0]["pid"], signal.SIGKILL)
        second_worker = eventually(lambda: logged(store, "worker_started")[1:])[0]["pid"]
        assert not look(client, running).done
        process.kill()
        eventually(lambda: has_ended(second_worker))
    gate.touch()
    with serving(store, env=environment) as (_, address), Client(address) as client:
        assert start_fit(client, request_id=key).name == waiting.name
        assert [client.wait(one.name).name for one in (running, waiting)] == ["runs/1", "runs/2"]


def test_sigterm_finishes_what_it_can_and_leaves_the_rest_for_later(store, environment, gate):
    other_gate = gate.with_name("other")
    options = ("--workers", 2, "--grace", 8)
    with serving(store, *options, env=environment) as (process, address), Client(address) as client:
        quick, slow, waiting = held(client, gate), held(client, other_gate), start_fit(client)
        process.terminate()
        eventually(lambda: logged(store, "stopping"))
        gate.touch()
        assert process.wait(120) == 0
    assert [f"operations/{one['operation']}" for one in logged(store, "operation_ended")] == [
        quick.name
    ]
    other_gate.touch()
    with serving(store, env=environment) as (_, address), Client(address) as client:
        assert all(client.wait(one.name).converged for one in (quick, slow, waiting))


def test_a_hanging_plugin_meets_the_time_limit(store, environment, gate):
    with (
        serving(store, "--time-limit", 6, env=environment) as (_, address),
        Client(address) as client,
    ):
        hanging, sound = start_fit(client, unruly(waits_for=gate)), start_fit(client)
        with refused("TIME_LIMIT"):
            client.wait(hanging)
        assert client.wait(sound).converged


@on_linux
def test_a_full_disk_refuses_new_work_and_delays_the_rest(store, environment, gate):
    def limit_files(size):
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with (
        serving(store, env=environment, stderr=subprocess.DEVNULL) as (process, address),
        Client(address, patience=0) as client,
    ):
        stored, running, key = client.wait(start_fit(client)), held(client, gate), new_id()
        # Room for part of a write, as on a disk that fills up.
        limit_files(Path(f"{store}.wal").stat().st_size + 100)
        with refused("STORE_UNAVAILABLE") as caught:
            start_fit(client, request_id=key)
        assert caught.value.code == Code.UNAVAILABLE
        gate.touch()
        eventually(lambda: look(client, running).metadata.stage == "waiting for the store")
        assert (
            client.call(client.runs.ListRuns, runs_pb2.ListRunsRequest()).runs[0].name == "runs/1"
        )
        limit_files(resource.RLIM_INFINITY)
        runs = [stored, client.wait(running), client.wait(start_fit(client, request_id=key))]
    with serving(store) as (_, address), Client(address) as client:
        names = [runs_pb2.GetRunRequest(name=f"runs/{number}") for number in (1, 2, 3)]
        assert [client.call(client.runs.GetRun, name) for name in names] == runs


def test_a_run_is_repeated_from_a_restored_backup_after_its_base_is_gone(store, tmp_path):
    site, backup, restored = tmp_path / "site", tmp_path / "backup.duckdb", tmp_path / "new.duckdb"
    environment = unruly_environment(site)
    (site / "tiny").mkdir()
    for file in contents().files:
        (site / "tiny" / file.name).write_bytes(file.content)
    with (site / "unruly.py").open("a") as plugin:
        plugin.write(
            "\nfrom pathlib import Path\nfrom lithodes.hooks import BundledStock\n"
            "@hookimpl\ndef lithodes_stocks():\n"
            "    return [BundledStock('tiny', summary='', folder=Path(__file__).parent/'tiny')]\n"
        )
    with serving(store, env=environment) as (_, address), Client(address) as client:
        result, stock = client.assess("tiny"), store_stock(client)
        in_use = lithodes("serve", "--listen", "127.0.0.1:0", "--store", store)
        same_port = lithodes("serve", "--listen", address, "--store", tmp_path / "other.duckdb")
        assert lithodes("backup", backup, "--server", address).stdout.endswith(": 1 run\n")
    assert (in_use.returncode, same_port.returncode) == (2, 2)
    assert "another process has this store open" in in_use.stderr
    assert "is it in use?" in same_port.stderr
    shutil.rmtree(site)
    assert lithodes("restore", backup, "--store", restored).returncode == 0
    with serving(restored) as (_, address), Client(address) as client:
        again = service_pb2.RepeatRunRequest(name="runs/1")
        assert client.calculate(client.assessments.RepeatRun, again).assessment.advice.ofl == (
            result.advice.ofl
        )
        assert client.assess(stock.name).converged
