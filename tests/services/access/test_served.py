"""Access, logs and metrics of the real `lithodes serve`, on loopback."""

import http.client
import json
import os
from contextlib import closing
from types import SimpleNamespace

import pytest
from google.protobuf import descriptor_pool
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from prometheus_client.parser import text_string_to_metric_families
from tests.support import service
from tests.support.access import Authority, refusal
from tests.support.processes import eventually, lithodes, lithodes_json, logged, serving

from lithodes_services.access.accounts import issue_token
from lithodes_services.access.channel import open_channel
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest

pytestmark = pytest.mark.slow

# Written out, so that opening another method to readers takes a decision here as well.
FOR_READERS = {
    *("ComputeOfl", "ListPlugins", "GetOperation", "WaitOperation", "ListOperations"),
    *("GetRun", "ListRuns", "CompareRuns", "ExportTable"),
    *("GetStock", "ListStocks", "ListStockRevisions"),
    *("GetSchedule", "ListSchedules", "ListFirings", "GetAdvice", "WatchAdvice"),
    "GetStanding",
}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """A server with TLS, tokens and metrics."""
    folder = tmp_path_factory.mktemp("served")
    authority, store, accounts = Authority(folder), folder / "store.duckdb", folder / "accounts"
    certificate, key = authority.issue("server", "127.0.0.1")
    made = lithodes("new-token", "ann", "--role", "writer", "--accounts", accounts)
    tokens = {"writer": made.stdout.strip(), "reader": issue_token(accounts, "web", "reader")}
    options = ("--tls-cert", certificate, "--tls-key", key, "--accounts", accounts)
    watched = ("--metrics", "127.0.0.1:0", "--log-level", "debug")
    with serving(store, *options, *watched) as (_, address):
        yield SimpleNamespace(address=address, ca=authority.file, store=store, key=key, **tokens)


def metric(served, name, **labels):
    address = logged(served.store, "metrics_listening")[0]["address"]
    with closing(http.client.HTTPConnection(address, timeout=60)) as connection:
        connection.request("GET", "/metrics")
        families = text_string_to_metric_families(connection.getresponse().read().decode())
    samples = (sample for family in families for sample in family.samples)
    return next((one.value for one in samples if (one.name, one.labels) == (name, labels)), None)


def status_of(channel, method):
    """How a call with an empty request ends, with its reason."""
    path = f"/{method.containing_service.full_name}/{method.name}"
    call = channel.unary_stream(path)(b"", timeout=60)
    try:
        list(call)
    except type(call):
        return refusal(list, call)
    return "OK", ""


def test_every_method_needs_a_token_and_a_reader_gets_only_its_own(served):
    with (
        open_channel(served.address, ca=served.ca, token=served.reader) as reader,
        open_channel(served.address, ca=served.ca) as stranger,
    ):
        reflected = ProtoReflectionDescriptorDatabase(reader)
        pool = descriptor_pool.DescriptorPool(reflected)
        ours = [name for name in reflected.get_services() if name.startswith("lithodes.")]
        methods = [method for name in ours for method in pool.FindServiceByName(name).methods]
        assert {"Fit", "ReadFile", "BackUpStore"} | FOR_READERS < {one.name for one in methods}
        for method in methods:
            assert status_of(stranger, method) == ("UNAUTHENTICATED", "CREDENTIALS_MISSING")
            needs = "ADMIN" if method.containing_service.name == "AdminService" else "WRITER"
            denied = status_of(reader, method) == ("PERMISSION_DENIED", f"{needs}_REQUIRED")
            assert denied == (method.name not in FOR_READERS), method.name

        request, serving_now = (
            health_pb2.HealthCheckRequest(),
            health_pb2.HealthCheckResponse.SERVING,
        )
        assert health_pb2_grpc.HealthStub(reader).Check(request).status == serving_now
        assert next(health_pb2_grpc.HealthStub(reader).Watch(request)).status == serving_now
        assert refusal(health_pb2_grpc.HealthStub(stranger).Check, request)[0] == "UNAUTHENTICATED"


def test_work_is_traced_to_its_caller_in_the_store_the_log_and_the_metrics(served):
    with Client(served.address, ca=served.ca, token=served.writer) as writer:
        run = writer.wait(service.start_fit(writer))
        stock = service.store_stock(writer)
        service.land(writer, stock, "2003-10-20", Confidential=4321.5)
        service.fire(writer, service.schedule(writer, stock))
    assert run.caller == "ann"
    fit = {"method": "lithodes.v1.AssessmentService/Fit", "code": "OK"}
    (line,) = [one for one in logged(served.store, "rpc") if fit.items() <= one.items()]
    assert line["caller"] == "ann"
    assert metric(served, "lithodes_rpcs_total", **fit) == 1
    assert metric(served, "lithodes_rpc_seconds_count", method=fit["method"]) >= 1
    assert eventually(lambda: metric(served, "lithodes_firings_total", outcome="succeeded")) == 1
    assert metric(served, "lithodes_operations_total", kind="fit", outcome="succeeded") == 1
    assert metric(served, "lithodes_queue_depth") == 0
    assert metric(served, "lithodes_firings_total", outcome="failed") == 0

    # A token pasted into the wrong field must not reach the log either.
    with Client(served.address, ca=served.ca, token=served.reader) as reader:
        refusal(reader.runs.GetRun, GetRunRequest(name=served.reader))
    with Client(served.address, ca=served.ca, token="mistyped-token") as stranger:
        refusal(stranger.runs.GetRun, GetRunRequest(name=run.name))
    eventually(lambda: "TOKEN_INVALID" in str(logged(served.store, "rpc")))
    log = served.store.with_suffix(".duckdb.log").read_text()
    assert all(json.loads(line)["event"] for line in log.splitlines())
    key = served.key.read_text().splitlines()[1]
    for secret in (served.reader, served.writer, "mistyped-token", key, "Confidential"):
        assert secret not in log


def test_the_command_takes_credentials_from_the_environment(served):
    trusting = os.environ | {"LITHODES_CA": str(served.ca)}
    refused = lithodes("runs", "--server", served.address, env=trusting)
    assert refused.returncode == 1
    assert "LITHODES_TOKEN" in refused.stderr
    reading = trusting | {"LITHODES_TOKEN": served.reader}
    assert lithodes_json("plugins", "--server", served.address, env=reading)["plugins"]


def test_client_certificates_with_the_settings_in_the_environment(tmp_path):
    authority, accounts = Authority(tmp_path / "ours"), tmp_path / "accounts.toml"
    accounts.write_text('accounts.tickets = { role = "writer", certificate_name = "tickets.test" }')
    certificate, key = authority.issue("server", "127.0.0.1")
    files = {"TLS_CERT": certificate, "TLS_KEY": key, "CLIENT_CA": authority.file}
    settings = {f"LITHODES_{name}": str(path) for name, path in files.items()}
    environment = os.environ | settings | {"LITHODES_ACCOUNTS": str(accounts)}
    with serving(tmp_path / "store.duckdb", env=environment) as (_, address):
        with Client(address, ca=authority.file, **authority.client("tickets.test")) as known:
            assert service.start_fit(known).metadata.caller == "tickets"
        for credentials, refused in [
            (authority.client("other.test"), ("UNAUTHENTICATED", "CERTIFICATE_UNKNOWN")),
            (Authority(tmp_path / "theirs").client("tickets.test"), ("UNAVAILABLE", "")),
            ({}, ("UNAVAILABLE", "")),
        ]:
            with Client(address, ca=authority.file, **credentials) as client:
                assert refusal(client.runs.GetRun, GetRunRequest(), timeout=60) == refused
