"""A real server and the command, without the calls that Windows lacks."""

import json
import sys

import pytest
from tests.support.processes import eventually, has_ended, lithodes, logged, serving
from tests.support.service import IDENTIFIED, contents, unruly, unruly_environment
from tests.support.windows import like_windows

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.diagnostics_pb2 import JitterRequest
from lithodes_services.rpc.v1.operations_pb2 import CancelOperationRequest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")]


def hung_batch(client, folder):
    """A jitter whose process hangs outside Python, and that process."""
    folder.mkdir()
    request = JitterRequest(stock={"contents": contents(unruly(pids=folder))}, settings={"runs": 1})
    operation = client.call(client.assessments.Jitter, request)
    return operation, int(eventually(lambda: next(folder.iterdir(), None)).name)


def test_a_server_calculates_and_leaves_no_process_behind(store, stock_folder, tmp_path):
    site, stock = tmp_path / "site", stock_folder({"title": "Males ≥ 136 mm", **IDENTIFIED})
    windows = like_windows(site, unruly_environment(site))
    with serving(store, env=windows) as (server, address), Client(address) as client:
        operation, batch = hung_batch(client, tmp_path / "cancelled")
        client.call(client.operations.CancelOperation, CancelOperationRequest(name=operation.name))
        assert eventually(lambda: has_ended(batch), 20)

        shown = lithodes("assess", stock, "--server", address, env=windows, encoding="cp1252")
        assert (shown.returncode, shown.stdout.splitlines()[0]) == (0, "Males >= 136 mm")
        listed = lithodes("runs", "--server", address, "--json", env=windows, encoding="cp1252")
        assert json.loads(listed.stdout)["runs"][0]["title"] == "Males ≥ 136 mm"

        _, batch = hung_batch(client, tmp_path / "orphaned")
        server.kill()
        workers = [one["pid"] for one in logged(store, "worker_started")]
        assert eventually(lambda: all(map(has_ended, [batch, *workers])), 20)
