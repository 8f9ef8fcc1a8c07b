"""What the page says, and to whom, on a real server."""

import io
import re
import zipfile
from datetime import timedelta, timezone

import pytest
from tests.support.service import contents_of, fire, land, schedule, store_stock
from tests.support.stocks import small_draft
from tests.support.web import fetch, fetch_json, fetch_report

from lithodes_services.rpc.messages import moment
from lithodes_services.rpc.v1.admin_pb2 import ListAuditEntriesRequest, MaskRequest
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.check_pb2 import CheckRequest
from lithodes_services.rpc.v1.diagnostics_pb2 import CompareFitsRequest, ResidualsRequest
from lithodes_services.rpc.v1.inputs_pb2 import StockContents, StockSource
from lithodes_services.rpc.v1.stocks_pb2 import CreateStockRequest

pytestmark = pytest.mark.slow

HAWAII = timezone(timedelta(hours=-10))


def words(site, path, token):
    reply = fetch(site.url, path, token)
    assert reply.status == 200, reply.text
    return " ".join(re.sub("<[^>]*>", " ", reply.text).replace("&nbsp;", " ").split())


@pytest.mark.parametrize("role", ["writer", "reader"])
def test_the_page_and_its_json_give_the_same_season(site, renewed, role):
    token, now = getattr(site, role), renewed.second.advice
    facts, page = (
        fetch_json(site.url, f"{renewed.path}.json", token),
        words(site, renewed.path, token),
    )
    (fishery,), (advice,) = facts["fisheries"], facts["advice"]
    # 180,000 lb remain, at 30,000 a day from 22 October.
    assert (fishery["landed_lb"], fishery["finishing_date"]) == (420_000, "2003-10-28")
    assert all(one in page for one in ("420,000", "70.0%", "180,000", "30,000", "Oct 28, 2003"))
    for name in ("ofl", "abc", "tac"):
        assert advice["limits"][name] == getattr(now, name)
        shown = re.search(rf"{name.upper()} ([\d,.]+) ", page.partition("Advice for 2004")[2])[1]
        assert float(shown.replace(",", "")) == pytest.approx(getattr(now, name), rel=1e-4)
    assert (advice["stale"], advice["change"]["run"]) == (False, renewed.first.run)
    assert "Advice is current" in page
    assert "The catch to date rose by 210,000 lb." in page
    assert ("The landings changed." in page) == (role == "writer")
    assert [(one["name"], one["advice"]) for one in facts["runs"]] == [
        (renewed.second.run, "current"),
        (renewed.first.run, ""),
    ]
    every = fetch_json(site.url, "/stocks.json", token)["stocks"]
    assert next(one for one in every if one["name"] == facts["name"])["fisheries"] == [fishery]
    assert fetch_json(site.url, renewed.path, token, Accept="application/json") == facts


def test_times_are_in_the_zone_of_each_stocks_schedule(site, renewed, held):
    ended = moment(renewed.second.end_time).astimezone(HAWAII)
    page = words(site, renewed.path, site.reader)
    assert f"{ended:%H:%M} HST" in page
    assert re.search(r"Next due Jan 1, \d+, 06:00 HST", page)
    assert set(re.findall(r"\d:\d\d (\w+)", page)) == {"HST"}
    assert re.search(r"Next due Jan 1, \d+, 06:00 AKST", words(site, held.path, site.reader))
    assert (
        ended.replace(microsecond=0).isoformat()
        in fetch(site.url, "/stocks.json", site.reader).text
    )


def test_held_advice_is_not_shown_as_current(site, held):
    (advice,) = fetch_json(site.url, f"{held.path}.json", site.writer)["advice"]
    assert (advice["limits"]["run"], advice["held"]["run"]) == (held.first.run, held.second.run)
    page = words(site, held.path, site.writer)
    assert "Advice is current" not in page
    assert page.index("Serious:") < page.index("This advice is stale.") < page.index("OFL")
    assert "100,000" in page
    assert "New advice is held" in words(site, "/", site.reader)


def test_a_stock_is_shown_at_each_stage_before_it_has_advice(site):
    client = site.client
    tier5 = StockContents(bundled_stock="aigkc-tier5")
    client.call(client.stocks.CreateStock, CreateStockRequest(stock_id="five", contents=tier5))
    assert "No season is open. Advice No advice yet" in words(site, "/stocks/five", site.reader)
    run = client.calculate(
        client.assessments.Fit, FitRequest(stock=StockSource(stock="stocks/five"))
    )
    (advice,) = fetch_json(site.url, "/stocks/five.json", site.reader)["advice"]
    assert (advice["limits"]["ofl"], advice["limits"]["tac"]) == (run.assessment.advice.ofl, None)
    assert "From the latest run" in words(site, "/stocks/five", site.reader)

    stock = store_stock(client)
    failed = fire(client, schedule(client, stock))
    page = words(site, f"/{stock.name}", site.writer)
    assert "0.0% of 600,000 lb" in page
    assert "The landings are missing" in page
    assert failed.error.message.split()[-1] in page
    land(client, stock, "2003-10-15", a=100_000, b=200_000, c=300_001)
    assert "just over 100%" in words(site, f"/{stock.name}", site.writer)


def test_a_reader_finds_confidential_catch_at_no_url(site, confidential):
    run, advice = f"/{confidential.firing.run}", confidential.firing.advice
    pages = ("/stocks", confidential.path, f"{confidential.path}/runs", "/runs", run)
    paths = (*pages, *(f"{one}.json" for one in pages))
    secrets = re.compile(rf"654,?321|354,?321|54,321|1\.0905|109\.1%|{re.escape(str(advice.ofl))}")
    assert secrets.search(fetch(site.url, confidential.path, site.writer).text)
    for path in paths:
        reply = fetch(site.url, path, site.reader)
        assert reply.status == 200
        assert not secrets.search(reply.text), path
        assert not re.search(r"\bnan\b", reply.text, re.IGNORECASE), path
    page = words(site, confidential.path, site.reader)
    assert "OFL masked ABC masked TAC masked" in page
    assert "Over the TAC" in page
    for ending in ("", ".zip"):
        refused = fetch(site.url, f"{run}/report{ending}", site.reader)
        assert (refused.status, refused.headers["Location"]) == (303, run)


def test_a_reader_is_not_told_to_expect_a_tac_that_has_been_passed(site):
    stock = land(site.client, store_stock(site.client), "2003-10-15", a=1e5, b=1.5e5, c=2e5)
    land(site.client, stock, "2003-10-16", a=171_717)
    page = words(site, f"/{stock.name}", site.reader)
    assert all(one in page for one in ("450,000", "Over the TAC", "Without the newest tickets"))
    assert not any(one in page for one in ("Remaining", "Finishing date", "dashed", "621,717"))
    assert "The TAC has since been passed" in words(site, "/", site.reader)


def test_what_a_writer_reads_on_the_page_is_in_the_audit_trail(site, confidential):
    fetch(site.url, f"/{confidential.firing.run}", site.writer)
    request = ListAuditEntriesRequest(caller="the-writer", resource=confidential.firing.run)
    entries = site.client.call(site.client.admin.ListAuditEntries, request).entries
    assert {one.action for one in entries} == {"read"}


def test_a_report_is_each_callers_own_and_ends_with_a_mask(site):
    client, stock = site.client, store_stock(site.client)
    source = StockSource(contents=StockContents(bundled_stock="pigkc-tier5"))
    fit = client.calculate(client.assessments.Fit, FitRequest(stock=source))
    check = CheckRequest(stock=StockSource(stock=stock.name))
    checked = client.calculate(client.assessments.Check, check)
    assert "<table>" in fetch_report(site.url, f"/{checked.name}/report", site.reader).text

    weighed = client.calculate(client.assessments.Residuals, ResidualsRequest(stock=check.stock))
    assert "SDNR" in fetch_report(site.url, f"/{weighed.name}/report", site.reader).text

    path, without_files = f"/{fit.name}/report", "could not be checked without the stock"
    whole, masked = (fetch_report(site.url, path, one) for one in (site.writer, site.reader))
    assert all("92.78" in one.text for one in (whole, masked))
    assert (without_files in whole.text, without_files in masked.text) == (False, True)
    archive = zipfile.ZipFile(
        io.BytesIO(fetch_report(site.url, f"{path}.zip", site.writer).content)
    )
    assert archive.read(archive.namelist()[0]) == whole.content
    assert any(name.endswith("-advice.csv") for name in archive.namelist())

    client.call(client.admin.Mask, MaskRequest(name=fit.name))
    assert fetch(site.url, path, site.reader).status == 303
    assert "OFL about 93 t" in words(site, f"/{fit.name}", site.reader)


def test_a_comparisons_report_masks_the_confidential_years_of_any_of_its_stocks(site):
    def fit(catch, **management):
        rows = [{"series": "landed", "year": y, "observed": catch} for y in (2000, 2001, 2002)]
        draft = small_draft({"management": management}, catch=rows)
        return {"stock": {"contents": contents_of(draft)}}

    request = CompareFitsRequest(fits=[fit(300), fit(287.125, vessels={"2001": 2})])
    run = site.client.calculate(site.client.assessments.CompareFits, request)
    archive = fetch_report(site.url, f"/{run.name}/report.zip", site.writer).content
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        (name,) = (one for one in files.namelist() if one.endswith("rows-that-differ.csv"))
        rows = files.read(name).decode().splitlines()[1:]
    assert ["287.125" in row for row in rows] == [True, False, True]


@pytest.mark.parametrize(
    ("path", "status", "reason"),
    [
        ("/stocks/none.json", 404, "STOCK_NOT_FOUND"),
        ("/runs/99999.json", 404, "RUN_NOT_FOUND"),
        ("/runs/0.json", 404, "PAGE_NOT_FOUND"),
        ("/stocks/%3Cb%3E.json", 404, "PAGE_NOT_FOUND"),
        ("/runs.json?page_token=%3Cb%3E", 400, "INVALID_INPUT"),
        ("/runs.json?page_token=%ff", 400, "BAD_REQUEST"),
    ],
)
def test_a_bad_url_gets_an_error_that_names_its_cause(site, path, status, reason):
    as_json, page = (fetch(site.url, one, site.reader) for one in (path, path.replace(".json", "")))
    assert (as_json.status, page.status) == (status, status)
    assert reason in as_json.text
    assert "All stocks" in page.text
    assert "<b>" not in page.text
