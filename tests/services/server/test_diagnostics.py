"""The diagnostics by RPC: the same results as without a server, and what readers get of them."""

import csv
import io
import json
from pathlib import Path

import pytest
from tests.support.refits import draft
from tests.support.service import (
    KINKED,
    contents,
    contents_of,
    fit_request,
    refused,
    run_of,
    store_stock,
)
from typer.testing import CliRunner

from lithodes.stocks.stock_folder import write_folder
from lithodes_services.cli import app
from lithodes_services.rpc.messages import to_json
from lithodes_services.rpc.v1 import diagnostics_pb2 as pb
from lithodes_services.rpc.v1.bridge_pb2 import BridgeRequest
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.inputs_pb2 import StockSource
from lithodes_services.rpc.v1.operations_pb2 import GetOperationRequest
from lithodes_services.rpc.v1.runs_pb2 import CompareRunsRequest, ExportTableRequest
from lithodes_services.rpc.v1.service_pb2 import RepeatRunRequest

pytestmark = pytest.mark.slow

SECRET = 287.65625
CATCH = [{"series": "landed", "year": year, "observed": 300} for year in range(2000, 2012)]
CHANGED = [*CATCH[:5], CATCH[5] | {"observed": SECRET}, *CATCH[6:]]


@pytest.fixture
def run(service, tmp_path, monkeypatch):
    write_folder(draft(), tmp_path / "base")
    write_folder(draft({"advice": {"abc": {"buffer": 0.5}}}, catch=CHANGED), tmp_path / "other")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LITHODES_TOKEN", service.tokens["writer"])

    def invoke(command, remote=True):
        server = f" --server {service.address}" if remote else ""
        return CliRunner().invoke(app, command + server, catch_exceptions=False)

    return invoke


def figures(client, name):
    pieces = client.runs.ExportTable(ExportTableRequest(table="figures", run=name))
    return list(csv.DictReader(io.StringIO(b"".join(one.content for one in pieces).decode())))


@pytest.mark.parametrize(
    ("command", "seed", "quantity"),
    [
        ("retro base --peels 2", None, "mohns_rho"),
        ("jitter base --runs 2 --sd 0.05 --seed 7", 7, "minimum_ofl"),
        (
            "profile base indices.survey.catchability --values 0.5,0.7,0.9",
            None,
            "profile_above_best",
        ),
        ("simulate base --runs 2 --seed 8", 8, "simulated_coverage"),
        ("residuals base --no-fit --seed 9", 9, "pearson_sdnr"),
        ("reweight base --series survey --method harmonic-mean --max-weight 1", None, "weight"),
        ("compare base other", None, "compared_abc"),
        ("bridge base other", None, "bridge_ofl"),
        (
            "mcmc base --chains 2 --draws 20 --warmup 20 --max-depth 3 "
            "--f 0.1 --years 2 --paths 9 --seed 4",
            4,
            "max_r_hat",
        ),
        ("review base --peels 1 --jitters 0 --points 0 --no-reweight", 0, "mohns_rho"),
    ],
)
def test_the_result_is_the_same_and_is_stored(run, writer, command, seed, quantity):
    local, remote = run(f"{command} --json", remote=False), run(f"{command} --json")
    assert (remote.exit_code, local.exit_code) == (0, 0)
    assert remote.stdout == local.stdout
    name = remote.stderr.split()[2]
    stored = json.loads(run(f"runs {name} --json").stdout)
    assert json.loads(local.stdout) in stored.values()
    assert (stored["seed"], stored["simulated"]) == (seed, command.startswith("simulate"))
    # Twenty draws do not mix, and the run must say so.
    assert stored["converged"] == (command.split()[0] not in ("mcmc", "residuals"))
    quantities = {row["quantity"] for row in figures(writer, name)}
    assert quantity in quantities
    assert "ofl" not in quantities


def test_stored_fits_are_compared_as_their_folders_are(run):
    names = [run(f"assess {one}").stderr.split()[-1] for one in ("base", "other")]
    labels = "--label a --label b --json"
    local = run(f"compare base other {labels}", remote=False).stdout
    assert run(f"compare {names[0]} {names[1]} {labels}").stdout == local
    assert run(f"compare {names[0]} other {labels}").stdout == local
    unlabelled = json.loads(run(f"compare {names[0]} {names[1]} --json").stdout)
    assert [one["label"] for one in unlabelled["runs"]] == names

    Path("saved.json").write_text(run("assess other --json", remote=False).stdout)
    with_saved = "compare base saved.json --json"
    assert run(with_saved).stdout == run(with_saved, remote=False).stdout


def test_a_stored_fit_is_diagnosed_and_the_run_repeated(writer):
    fit = writer.calculate(
        writer.assessments.Fit, FitRequest(stock={"contents": contents_of(draft())})
    )
    request = pb.JitterRequest(stock={"run": fit.name}, settings={"runs": 1, "seed": 3})
    first = writer.calculate(writer.assessments.Jitter, request)
    again = writer.calculate(writer.assessments.RepeatRun, RepeatRunRequest(name=first.name))
    assert first.source_run == fit.name
    assert first.jitter.base.objective == pytest.approx(fit.assessment.objective, abs=1e-8)
    assert again.jitter == first.jitter
    with refused("RUN_IS_NOT_A_FIT", "fits[1].stock.run"):
        writer.compare(fit.name, first.name)


def test_each_side_of_a_comparison_keeps_its_own_files(writer):
    stock = store_stock(writer)
    fits = [{"stock": {"stock": stock.name}}, {"stock": {"contents": contents()}}]
    found = writer.calculate(writer.assessments.CompareFits, pb.CompareFitsRequest(fits=fits))
    assert [one.label for one in found.comparison.runs] == [f"{stock.name}@1", "Three classes"]
    assert len({one.name for one in found.inputs}) == len(found.inputs)


@pytest.mark.parametrize("where", [{"workers": 64}, {"scheduler": "tcp://127.0.0.1:1"}])
def test_a_caller_cannot_say_where_fits_run(writer, where):
    with refused("INVALID_INPUT", *where):
        writer.retro("aigkc-east", **where)


def test_what_cannot_be_done_is_refused(writer):
    with refused("INVALID_INPUT", "peels"):
        writer.retro("aigkc-east", peels=0)
    with refused("INVALID_INPUT", "type"):
        writer.jitter("pigkc-tier5")
    with refused("INVALID_INPUT", "parameter_draws"):
        writer.mcmc("aigkc-east", draws=25_000, parameter_draws=True)
    with refused("INVALID_INPUT", "fits"):
        writer.compare("aigkc-east")
    with refused("INVALID_INPUT", "fits[0]"):
        writer.call(writer.assessments.CompareFits, pb.CompareFitsRequest(fits=[{}, {}]))


def everything_about(client, run):
    replies = [
        run_of(client, run.name),
        client.runs.CompareRuns(CompareRunsRequest(base=run.name, other=run.name)),
        client.operations.GetOperation(GetOperationRequest(name=run.operation)),
    ]
    return str([*map(to_json, replies), figures(client, run.name)])


def showing_catch(writer, stock):
    """A run of each kind that gives a stock's catch table to a writer."""
    plain, service = StockSource(contents=contents_of(draft())), writer.assessments
    nothing_else = {"peels": 0, "jitters": 0, "points": 0, "reweight": False}
    return [
        writer.calculate(service.Residuals, pb.ResidualsRequest(stock=stock)),
        writer.calculate(service.Review, pb.ReviewRequest(stock=stock, settings=nothing_else)),
        writer.calculate(
            service.CompareFits, pb.CompareFitsRequest(fits=[{"stock": plain}, {"stock": stock}])
        ),
    ]


def test_readers_never_get_a_stocks_rows(writer, reader):
    runs = showing_catch(writer, StockSource(contents=contents_of(draft(catch=CHANGED))))
    for run in runs:
        assert "287.656" in everything_about(writer, run)
        assert "287.656" not in everything_about(reader, run)
    residuals, review, compared = (run_of(reader, o.name) for o in runs)
    assert (residuals.masked, review.masked, compared.masked) == (True, True, True)
    for shown in (residuals.residuals, review.review.residuals):
        assert {one.table for one in shown.series if one.residuals} == {"indices", "compositions"}
    assert compared.comparison.advice == runs[2].comparison.advice
    assert not any(one.inputs_compared or one.settings for one in compared.comparison.runs)


@pytest.mark.parametrize(
    ("changes", "is_marked", "is_stored"),
    [({}, True, False), ({}, True, True), ({"management": {"vessels": {"2005": 2}}}, False, False)],
)
def test_readers_get_no_diagnostic_of_confidential_catch(
    writer, reader, changes, is_marked, is_stored
):
    stock = StockSource(contents=contents_of(draft(changes), confidential_catch=is_marked))
    if is_stored:
        stock.run = writer.calculate(writer.assessments.Fit, FitRequest(stock=stock)).name
    for run in showing_catch(writer, stock):
        shown = run_of(reader, run.name)
        assert (shown.masked, shown.WhichOneof("result")) == (True, None)
        assert (figures(reader, run.name), bool(figures(writer, run.name))) == ([], True)


def test_a_fit_that_did_not_converge_may_be_compared_and_marks_the_run(writer):
    sound, kinked = (writer.calculate(writer.assessments.Fit, fit_request(o)) for o in ({}, KINKED))
    fits = [{"stock": {"run": one.name}} for one in (sound, kinked)]
    run = writer.calculate(writer.assessments.CompareFits, pb.CompareFitsRequest(fits=fits))
    assert (sound.converged, kinked.converged, run.converged) == (True, False, False)
    with refused("FIT_NOT_CONVERGED"):
        writer.retro(kinked.name)


def test_stored_fits_and_stocks_are_bridged_and_readers_see_no_rows(writer, reader):
    old = writer.calculate(
        writer.assessments.Fit, FitRequest(stock={"contents": contents_of(draft())})
    )
    new = contents_of(draft(catch=CHANGED))
    request = BridgeRequest(old={"run": old.name}, new={"contents": new})
    run = writer.calculate(writer.assessments.Bridge, request)
    assert [one.change for one in run.bridge.steps] == ["OLD", "Revised catch.landed", "NEW"]
    assert run.bridge.steps[0].ofl == pytest.approx(old.assessment.advice.ofl, rel=1e-6)
    assert run.calculation.bridge.HasField("old_start")
    for words in ("by 4.1%", "changed (2005)"):
        assert words in everything_about(writer, run)
        assert words not in everything_about(reader, run)
    shown = run_of(reader, run.name)
    assert shown.masked
    assert [one.ofl for one in shown.bridge.steps] == [one.ofl for one in run.bridge.steps]

    secret = {"stock": store_stock(writer, {"management": {"vessels": {"2005": 2}}}).name}
    for one, other in (("old", "new"), ("new", "old")):
        request = BridgeRequest(**{one: secret, other: {"contents": contents()}})
        run = writer.calculate(writer.assessments.Bridge, request)
        assert run.confidential
        assert run_of(reader, run.name).WhichOneof("result") is None


def test_a_saved_result_is_taken_to_be_confidential(writer, reader):
    fit = writer.calculate(writer.assessments.Fit, fit_request())
    fits = [{"stock": {"run": fit.name}}, {"assessment": fit.assessment}]
    run = writer.calculate(writer.assessments.CompareFits, pb.CompareFitsRequest(fits=fits))
    assert run_of(reader, run.name).WhichOneof("result") is None
