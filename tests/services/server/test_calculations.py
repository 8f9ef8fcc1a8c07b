"""Runs, stored fits, plain numbers and errors, through a real server."""

import hashlib
import json
import math
from dataclasses import asdict
from importlib.metadata import version

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from grpc_status import rpc_status
from tests.support.service import KINKED, contents, fit_request, refused, start_fit, store_stock

from lithodes_services.rpc.v1 import calculations_pb2, runs_pb2, service_pb2
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents, StockSource

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def fit(writer):
    return writer.wait(start_fit(writer))


def ofl(client, **fields):
    return client.call(client.assessments.ComputeOfl, service_pb2.ComputeOflRequest(**fields))


def read_file(client, file):
    pieces = client.runs.ReadFile(runs_pb2.ReadFileRequest(sha256=file.sha256))
    return b"".join(piece.content for piece in pieces)


def test_a_run_says_who_asked_and_what_went_in(writer, fit):
    sent = {file.name: file.content for file in contents().files}
    hashes = {file.name: file.sha256 for file in fit.inputs}
    for name, content in sent.items():
        assert hashes[f"stock.contents.files/{name}"] == hashlib.sha256(content).hexdigest()
    assert (fit.caller, fit.kind, fit.converged) == ("the-writer", "fit", True)
    assert fit.lithodes_version == fit.versions["lithodes"] == version("lithodes")
    assert (fit.versions["unruly"], fit.versions["casadi"]) == ("0.7", version("casadi"))
    assert json.loads(read_file(writer, fit.fitted_stock))["settings"]["title"] == "Three classes"


def test_a_search_is_made_as_asked_and_a_stored_fit_needs_none(writer, fit):
    assert fit.assessment.search.mode == "auto"
    once = writer.assess(fit.name, search="none")
    assert (once.search, once.fitted) == (None, False)
    again = writer.assess(fit.name, search="full")
    assert again.search.mode == "full"
    assert [one.objective for one in again.minima if one.reported] == [again.objective]


def test_a_stored_fit_gives_the_tac_and_projection_of_a_fresh_one(writer, fit):
    fresh = StockSource(contents=contents())
    assert writer.tac(fit.name).tac == pytest.approx(writer.tac(fresh).tac, rel=1e-12)
    stored, refitted = (
        asdict(writer.project(stock, years=2, paths=30, seed=4).years[1].mmb)
        for stock in (fit.name, fresh)
    )
    assert stored == pytest.approx(refitted, rel=1e-6)
    (run,) = writer.runs.ListRuns(runs_pb2.ListRunsRequest(page_size=1, kind="project")).runs
    assert run.seed == 4


def test_the_ofl_of_a_stored_fit_takes_another_buffer(reader, fit):
    assert ofl(reader, run=fit.name).advice == fit.assessment.advice
    assert ofl(reader, run=fit.name, buffer=0.4).advice.abc == 0.6 * fit.assessment.advice.ofl


def test_nothing_is_built_on_a_fit_that_did_not_converge(writer):
    run = writer.wait(start_fit(writer, KINKED))
    assert not run.converged
    with refused("FIT_NOT_CONVERGED", "run"):
        ofl(writer, run=run.name)
    with refused("FIT_NOT_CONVERGED", "stock.run"):
        writer.tac(run.name)


def test_plain_numbers_give_an_ofl(reader):
    numbers = service_pb2.OflNumbers(tier=4, mmb=550, b_msy=1000, natural_mortality=0.18)
    advice = ofl(reader, numbers=numbers, buffer=0.25).advice
    # (0.55 - 0.1) / 0.9 is one half, so F_OFL is half of M.
    expected = 550 * (1 - math.exp(-0.09))
    assert advice.tier == "4b"
    assert (advice.ofl, advice.abc) == pytest.approx((expected, 0.75 * expected))


def test_two_runs_are_compared_by_figure_and_by_input(writer, fit):
    other = writer.wait(start_fit(writer, {"advice": {"abc": {"buffer": 0.5}}}))
    found = writer.runs.CompareRuns(runs_pb2.CompareRunsRequest(base=fit.name, other=other.name))
    (changed,) = [one for one in found.differences if one.change]
    assert (changed.quantity, changed.relative_change) == ("abc", pytest.approx(0.5 / 0.75 - 1))
    assert found.changed_inputs == [
        "stock.contents.files/stock.toml",
        "stock.contents.resolved/resolved.json",
    ]
    assert not found.masked


def test_pages_hold_their_place_while_runs_are_added(writer):
    stock = store_stock(writer)
    request = calculations_pb2.FitRequest(stock=StockSource(stock=stock.name))
    names = [writer.calculate(writer.assessments.Fit, request).name for _ in range(3)]
    listing = runs_pb2.ListRunsRequest(stock=stock.name, page_size=2)
    pages = writer.pages(writer.runs.ListRuns, listing)
    first = next(pages)
    writer.calculate(writer.assessments.Fit, request)
    assert [run.name for page in (first, *pages) for run in page.runs] == names[::-1]
    with refused("INVALID_INPUT", "page_token"):
        writer.call(
            writer.runs.ListRuns, runs_pb2.ListRunsRequest(page_token=first.next_page_token)
        )


def test_a_caller_cannot_reach_the_servers_disk(writer, stock_folder):
    settings = File(name="stock.toml", content=f'format = 1\nbase = "{stock_folder()}"'.encode())
    with refused("INVALID_INPUT", "base") as caught:
        writer.assess(StockSource(contents=StockContents(files=[settings])))
    assert caught.value.place.file == "stock.toml"


@pytest.mark.parametrize(
    ("method", "request_", "expected"),
    [
        ("Fit", calculations_pb2.FitRequest(), ("INVALID_ARGUMENT", "INVALID_INPUT", "stock")),
        (
            "Fit",
            fit_request(timeout={"seconds": -1}),
            ("INVALID_ARGUMENT", "INVALID_INPUT", "timeout"),
        ),
        (
            "Fit",
            calculations_pb2.FitRequest(stock={"stock": "stocks/absent"}),
            ("NOT_FOUND", "STOCK_NOT_FOUND", "stock.stock"),
        ),
        (
            "Fit",
            fit_request(start={"sha256": "0" * 64}),
            ("NOT_FOUND", "FILE_NOT_FOUND", "start"),
        ),
        (
            "RepeatRun",
            service_pb2.RepeatRunRequest(name="runs/999999"),
            ("NOT_FOUND", "RUN_NOT_FOUND", "name"),
        ),
        (
            "ComputeOfl",
            service_pb2.ComputeOflRequest(run="runs/1; --"),
            ("INVALID_ARGUMENT", "INVALID_INPUT", "run"),
        ),
        (
            "ComputeOfl",
            service_pb2.ComputeOflRequest(numbers={"tier": 5, "catches": [9]}, p_star=0.4),
            ("INVALID_ARGUMENT", "INVALID_INPUT", "p_star"),
        ),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_errors_have_a_status_a_reason_and_the_field(writer, method, request_, expected):
    with pytest.raises(grpc.RpcError) as caught:
        getattr(writer.assessments, method)(request_, timeout=60)
    info = error_details_pb2.ErrorInfo()
    rpc_status.from_call(caught.value).details[0].Unpack(info)
    assert (caught.value.code().name, info.reason, info.metadata["field"]) == expected


def test_health_and_reflection_are_served(reader):
    request = health_pb2.HealthCheckRequest(service="lithodes.v1.RunService")
    answer = health_pb2_grpc.HealthStub(reader.channel).Check(request, timeout=60)
    assert answer.status == answer.SERVING
    described = ProtoReflectionDescriptorDatabase(reader.channel)
    assert "lithodes.v1.ScheduleService" in described.get_services()
    assert described.FindFileContainingSymbol("lithodes.v1.Run").name == "lithodes/v1/runs.proto"
