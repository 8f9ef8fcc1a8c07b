"""Real servers on loopback, with real stores."""

import subprocess
import sys
from pathlib import Path

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_status import rpc_status
from tests.support.gmacs import SHARED, needs_shared
from tests.support.processes import lithodes, lithodes_json, serving

from lithodes_services.rpc import v1
from lithodes_services.rpc.v1 import service_pb2, service_pb2_grpc

pytestmark = pytest.mark.slow


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.duckdb"


@pytest.mark.parametrize("stop", ["terminate", "kill"])
def test_a_fit_is_the_same_as_a_local_one_and_outlives_the_server(stop, store, stock_folder):
    folder = stock_folder()
    with serving(store) as (process, address):
        result = lithodes_json("assess", folder, "--server", address)
        getattr(process, stop)()
        assert (process.wait(60) == 0) == (stop == "terminate")
    assert result == lithodes_json("assess", folder)
    with serving(store) as (_, address):
        (run,) = lithodes_json("runs", "--server", address)["runs"]
        assert lithodes_json("runs", run["name"], "--server", address) == result


@needs_shared
def test_a_gmacs_folder_and_its_start_are_sent_as_contents(store):
    case = SHARED / "smbkc-2024"
    arguments = ("assess", case, "--start", case / "gmacs.par", "--no-fit", "--biomass-unit", "t")
    with serving(store) as (_, address):
        assert lithodes_json(*arguments, "--server", address) == lithodes_json(*arguments)


def test_a_scenario_brings_its_base_and_own_tables(store, stock_folder, tmp_path):
    base, scenario, data = stock_folder(), tmp_path / "scenario", tmp_path / "data"
    for path, text in {
        scenario / "stock.toml": f'format = 1\nbase = "../{base.name}"\nadvice.abc.buffer = 0.5',
        data / "catch.csv": "series,year,observed\nlanded,2002,100\n",
    }.items():
        path.parent.mkdir()
        path.write_text(text)
    arguments = ("assess", scenario, "--data", data)
    with serving(store) as (_, address):
        assert lithodes_json(*arguments, "--server", address) == lithodes_json(*arguments)


def test_a_bundled_stock_stays_labelled_as_simulated(store):
    with serving(store) as (_, address):
        assert lithodes_json("assess", "aigkc-east", "--no-fit", "--server", address)["simulated"]
        assert lithodes_json("runs", "--server", address)["runs"][0]["simulated"]


def failure_of(call, request):
    with pytest.raises(grpc.RpcError) as caught:
        call(request, timeout=60)
    info = error_details_pb2.ErrorInfo()
    rpc_status.from_call(caught.value).details[0].Unpack(info)
    return caught.value.code().name, info.reason, dict(info.metadata)


def test_errors_have_a_status_a_reason_and_the_field(store, stock_folder):
    on_disk = f'format = 1\nbase = "{stock_folder()}"'.encode()
    with (
        serving(store) as (_, address),
        grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel,
    ):
        service = service_pb2_grpc.AssessmentServiceStub(channel)
        # The folder exists on the server's disk, where a caller must not be able to reach it.
        request = service_pb2.FitRequest(
            files=[service_pb2.File(name="stock.toml", content=on_disk)]
        )
        assert failure_of(service.Fit, request) == (
            "INVALID_ARGUMENT",
            "INVALID_INPUT",
            {"file": "stock.toml", "field": "base"},
        )
        assert failure_of(service.Fit, service_pb2.FitRequest())[2] == {"field": "files"}
        assert failure_of(service.GetRun, service_pb2.GetRunRequest(name="runs/7"))[:2] == (
            "NOT_FOUND",
            "RUN_NOT_FOUND",
        )
        assert failure_of(service.ListRuns, service_pb2.ListRunsRequest(page_token="x"))[2] == {
            "field": "page_token"
        }


def test_a_crashing_plugin_fails_only_its_own_fit(store, stock_folder, with_outside_plugins):
    crashing = stock_folder({"fleets": {"pot": {"selectivity": "crash"}}})
    with serving(store, env=with_outside_plugins, stderr=subprocess.DEVNULL) as (_, address):
        failed = lithodes("assess", crashing, "--server", address, env=with_outside_plugins)
        assert (failed.returncode, "INTERNAL" in failed.stderr) == (1, True)
        assert lithodes_json("assess", stock_folder(), "--server", address)["converged"]


def test_a_second_server_is_told_what_is_in_use(store, tmp_path):
    with serving(store) as (_, address):
        same_store = lithodes("serve", "--listen", "127.0.0.1:0", "--store", store)
        same_port = lithodes("serve", "--listen", address, "--store", tmp_path / "other.duckdb")
    assert (same_store.returncode, same_port.returncode) == (2, 2)
    assert "another process has this store open" in same_store.stderr
    assert "is it in use?" in same_port.stderr


def test_only_loopback_is_served(store):
    finished = lithodes("serve", "--listen", "0.0.0.0:0", "--store", store)
    assert (finished.returncode, "loopback only" in finished.stderr) == (2, True)


def test_the_generated_code_matches_the_proto_files(tmp_path):
    script = Path(__file__).parents[2] / "proto" / "generate.py"
    subprocess.run([sys.executable, script, tmp_path], check=True)
    kept = Path(v1.__file__).parent
    assert {path.name: path.read_text() for path in tmp_path.glob("*.py*")} == {
        path.name: path.read_text() for path in kept.glob("*.py*")
    }
