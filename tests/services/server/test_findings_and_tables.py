"""A served result has the findings and tables of a local one, less what a reader may not see."""

import json
import os
import pickle
import subprocess
import sys

import pytest
from tests.support.service import KINKED, as_role, contents, landing, schedule, store_stock, unruly

import lithodes
from lithodes_services.errors import ServiceError
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.diagnostics_pb2 import ResidualsRequest
from lithodes_services.rpc.v1.inputs_pb2 import StockSource
from lithodes_services.rpc.v1.service_pb2 import ComputeOflRequest
from lithodes_services.rpc.v1.stocks_pb2 import AppendRecordsRequest

pytestmark = pytest.mark.slow


def test_a_result_outlives_its_connection_and_can_be_pickled(service, stock_folder):
    folder = stock_folder()
    with Client(service.address, token=service.tokens["writer"]) as client:
        served = client.assess(folder)
    local = lithodes.assess(folder)
    assert list(local.further())
    assert list(pickle.loads(pickle.dumps(served)).every_table()) == list(local.every_table())


def test_a_client_does_not_import_the_engine_for_a_result(service):
    program = (
        "import sys; from lithodes_services.cli import app; "
        f"app(['assess', 'pigkc-tier5', '--server', '{service.address}'], standalone_mode=False); "
        "assert not {'numpy', 'casadi'} & set(sys.modules)"
    )
    environment = os.environ | {"LITHODES_TOKEN": service.tokens["writer"]}
    finished = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True)
    assert finished.returncode == 0, finished.stderr


def test_a_plugin_that_only_the_server_has_costs_no_table(writer):
    stock = StockSource(contents=contents(unruly()))
    compared = pickle.loads(pickle.dumps(writer.compare(stock, stock, labels=["a", "b"])))
    for run in compared.runs:
        curve = run.assessment.table("selectivity").where(fleet="pot")
        assert curve.rows
        assert curve.cells("value") == pytest.approx([one / 130 for one in curve.cells("size")])


def test_a_reader_gets_the_plain_tables_and_the_code_of_a_serious_finding(
    service, writer, reader, tmp_path
):
    stock = {"contents": contents(KINKED, confidential_catch=True)}
    run = writer.calculate(writer.assessments.Fit, FitRequest(stock=stock))
    finished = as_role(service, "reader", "runs", run.name, "--strict", "--tables", tmp_path)
    assert finished.returncode == 3
    assert "SERIOUS: The fit did not converge" in finished.stdout
    assert "only a writer may read" in finished.stderr
    assert "not_converged,serious" in (tmp_path / "findings.csv").read_text()
    seen = finished.stdout + "".join(one.read_text() for one in tmp_path.iterdir())
    assert f"{run.assessment.objective:.2f}"[:-1] not in seen
    assert len((tmp_path / "parameters.csv").read_text().splitlines()) == 1

    hidden = writer.calculate(writer.assessments.Residuals, ResidualsRequest(stock=stock))
    finished = as_role(service, "reader", "runs", hidden.name, "--strict", "--json")
    assert finished.returncode == 4
    assert "not_converged" in json.loads(finished.stdout)["serious_codes"]
    with pytest.raises(ServiceError, match="only a writer"):
        reader.result(hidden.name)


def test_a_stored_runs_tables_are_those_of_its_fit(service, stock_folder, tmp_path):
    first = as_role(service, "writer", "assess", stock_folder(), "--tables", tmp_path / "first")
    name = first.stderr.split()[2]
    for verb in ("runs", "repeat"):
        assert as_role(service, "writer", verb, name, "--tables", tmp_path / verb).returncode == 0
        assert {one.name: one.read_bytes() for one in (tmp_path / verb).iterdir()} == {
            one.name: one.read_bytes() for one in (tmp_path / "first").iterdir()
        }


def test_a_stored_ofl_carries_its_findings(writer):
    run = writer.calculate(writer.assessments.Fit, FitRequest(stock={"contents": contents()}))
    found = writer.assessments.ComputeOfl(ComputeOflRequest(run=run.name, buffer=0))
    assert found.findings[:-1] == run.assessment.findings[:]
    assert found.findings[-1].code == "abc_above_maximum"
    assert list(found.warnings) == [one.message for one in found.findings]


def test_scheduled_advice_puts_a_serious_finding_above_its_ofl(service, writer):
    # These 900 crab would weigh 137 lb each.
    stock, slip = store_stock(writer), landing("2003-10-20", 123_457, vessel="a", retained=900)
    writer.call(writer.stocks.AppendRecords, AppendRecordsRequest(name=stock.name, landings=[slip]))
    made = schedule(writer, stock)
    fired = as_role(service, "writer", "fire", made.name, "--strict", "--json")
    findings = json.loads(fired.stdout)["advice"][0]["held"]["findings"]
    (serious,) = [one for one in findings if one["code"] == "season_weight_implausible"]
    assert (fired.returncode, serious["severity"]) == (4, "serious")
    assert serious["message"] in fired.stderr
    assert as_role(service, "writer", "accept", made.name).returncode == 0
    shown = as_role(service, "reader", "advice", made.name)
    assert (shown.returncode, serious["message"] in shown.stdout) == (0, False)
    assert shown.stdout.index("SERIOUS: The finding season_weight") < shown.stdout.index("OFL for")
