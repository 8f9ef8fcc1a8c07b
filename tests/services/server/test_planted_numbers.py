"""A distinctive number goes in every input, and is looked for in all that a reader can get."""

import re
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from tests.support.processes import eventually
from tests.support.readers import everything, planted_in
from tests.support.receivers import SECRET, mail_server, webhook
from tests.support.service import (
    IDENTIFIED,
    SEASON,
    contents_of,
    fire,
    new_id,
    refused,
    run_of,
    schedule,
)
from tests.support.stocks import small_draft
from tests.support.web import fetch, fetch_report, serving_page

from lithodes_services.access.accounts import issue_token
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.settings import to_method
from lithodes_services.rpc.v1 import calculations_pb2 as requests
from lithodes_services.rpc.v1 import diagnostics_pb2, service_pb2, stocks_pb2
from lithodes_services.rpc.v1.inputs_pb2 import File, StockSource

pytestmark = pytest.mark.slow

OF_STOCK = {
    "catch 2000": 291.7319,
    "catch 2001": 307.4283,
    "catch 2002": 283.6197,
    "catch rate": 21.83947,
    "total catch": 331.9473,
    "reserved catch": 1.738291,
    "note": "brought in 8675309 lb",
    "the stock's winter catch": 3.918273,
}
OF_SEASON = {
    "the schedule's winter catch": 4.827361,
    "the request's winter catch": 5.736451,
    "pounds": 123_457.25,
    "crab": 30_871,
    "pots": 3_079,
    "vessel": "aurora",
    "ticket": "E7713579",
    "corrected pounds": 118_763.5,
    "void pounds": 91_283.75,
    "pounds with a slip": 47_713.5,
    "total": 2 * 123_457.25 + 47_713.5,
    "sampled crab": 7_919,
    "sampled pounds": 31_673.25,
    "a record": "borealis",
    "a refused cell": "9x8x7",
}
PAGES = ("", ".json", "/runs", "/runs.json", "/report")
STRATEGY = {"type": "norton_sound", "ceilings": [[0, 0.15]]}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A server with every way out: gRPC, the page, a webhook and mail."""
    folder = tmp_path_factory.mktemp("planted")
    accounts, notify = folder / "accounts.toml", folder / "notify.toml"
    tokens = {role: issue_token(accounts, role, role) for role in ("writer", "reader", "sender")}
    with ExitStack() as stack:
        hook, mail = stack.enter_context(webhook()), stack.enter_context(mail_server())
        notify.write_text(
            f'destinations.hook = {{ url = "{hook.url}", secret = "{SECRET}" }}\n'
            'destinations.people = { email = "ann@example.org" }\n'
            f'smtp = {{ server = "{mail.address}", sender = "crab@example.org" }}\n'
        )
        options = ("--accounts", accounts, "--notify", notify)
        _, address, url = stack.enter_context(serving_page(folder / "store.duckdb", *options))
        clients = {
            role: stack.enter_context(Client(address, token=one)) for role, one in tokens.items()
        }
        yield SimpleNamespace(url=url, hook=hook, mail=mail, tokens=tokens, **clients)


def pages(site, role, names):
    """Each page that there is for these names, with its JSON and its report."""
    paths = (f"/{name}{end}" for name in (*names, "stocks", "runs") for end in PAGES)
    replies = (fetch_report(site.url, path, site.tokens[role]) for path in paths)
    # A chart's coordinates and a figure's bytes could be any number.
    texts = (re.sub(r'\b(d|points|c?[xy]\d?|src)="[^"]*"', "", one.text) for one in replies)
    return "\n".join(texts)


def notices(site, firing):
    """All that have been sent, up to that of this firing."""

    def letters():
        return [one.get_content() for one in site.mail.taken]

    eventually(
        lambda: f"{firing.name}:" in str(site.hook.taken) and f"{firing.name}:" in str(letters())
    )
    stock = firing.stock.partition("@")[0]
    return str([one for one in (*site.hook.taken, *letters()) if stock[7:] in str(one)])


def all_for_readers(site, season, names):
    return everything(site.reader, names) | {
        "receipts": str(season.receipts),
        "pages": pages(site, "reader", names),
        "notices": notices(site, season.firing),
    }


def winter(name):
    return to_method(STRATEGY | {"winter_catch": (OF_STOCK | OF_SEASON)[name]})


def planted_stock(title, is_marked):
    management = {
        "confidential_catch": is_marked,
        "total_catch": {"2002": OF_STOCK["total catch"]},
        "previous_ofl": {"2002": 500},
        "reserved_catch": OF_STOCK["reserved catch"],
        "strategy": STRATEGY | {"winter_catch": OF_STOCK["the stock's winter catch"]},
    }
    cpue = {"fleet": "pot", "season": "fishery", "measure": "numbers", "catchability": 0.02}
    settings = {"title": title, "management": management, "notes": [OF_STOCK["note"]]}
    catch = [
        {"series": "landed", "year": year, "observed": OF_STOCK[f"catch {year}"]}
        for year in (2000, 2001, 2002)
    ]
    indices = [{"series": "cpue", "year": 2002, "observed": OF_STOCK["catch rate"], "cv": 0.3}]
    changes = settings | IDENTIFIED | {"indices": {"cpue": cpue}}
    return contents_of(small_draft(changes, catch=catch, indices=indices))


def send(client, stock, *rows):
    header = "ticket,date,vessel,pot_lifts,retained,retained_lb,void"
    table = File(name="tickets.csv", content="\n".join((header, *rows)).encode())
    request = stocks_pb2.SendRecordsRequest(name=stock.name, landings=table)
    return client.call(client.stocks.SendRecords, request)


def planted_season(writer, sender, is_marked):
    """One vessel's tickets, with a correction, a void, a duplicate and a slip among them."""
    key, n = new_id(), OF_SEASON
    sampled = f"700,{n['sampled crab']},{n['sampled pounds']},0,0"
    observer = f"pot_lifts,legal,legal_lb,sublegal,sublegal_lb\n{sampled}"
    season = [
        File(name="season.toml", content=SEASON),
        File(name="observer.csv", content=observer.encode()),
    ]
    create = stocks_pb2.CreateStockRequest(
        stock_id=key, contents=planted_stock(key, is_marked), season=season
    )
    stock = writer.call(writer.stocks.CreateStock, create)
    counts = f"2003-10-20,{n['vessel']},{n['pots']},{n['crab']}"
    receipts = [
        send(sender, stock, f"{n['ticket']},{counts},{n['corrected pounds']},"),
        send(sender, stock, f"2,{counts},{n['void pounds']},"),
        send(sender, stock, f"{n['ticket']},{counts},{n['pounds']},", "2,,,,,,yes"),
        send(sender, stock, f"3,{counts},{n['pounds']},"),
        send(sender, stock, f"4,{counts},{n['pounds with a slip']},"),
    ]
    made = schedule(writer, stock, strategy=winter("the schedule's winter catch"))
    return SimpleNamespace(stock=stock, made=made, firing=fire(writer, made), receipts=receipts)


def names_of(season, *runs):
    firing = season.firing
    named = (season.stock.name, season.made.name, firing.run, firing.operation, "")
    return [*named, *(name for run in runs for name in (run.name, run.operation))]


def test_no_input_of_a_marked_stock_reaches_a_reader(site):
    writer, work = site.writer, site.writer.assessments
    season = planted_season(writer, site.sender, is_marked=True)
    files = StockSource(contents=planted_stock("Sent as files", is_marked=True))
    fit = writer.calculate(work.Fit, requests.FitRequest(stock=files))
    stored, strategy = StockSource(run=fit.name), winter("the request's winter catch")
    records = File(name="tickets.csv", content=b"year,vessel,crab\n2012,borealis,5\n")
    runs = [
        fit,
        writer.calculate(work.ComputeTac, requests.ComputeTacRequest(stock=stored)),
        writer.calculate(
            work.ComputeTac, requests.ComputeTacRequest(stock=stored, strategy=strategy)
        ),
        writer.calculate(
            work.Project,
            requests.ProjectRequest(stock=stored, settings={"paths": 5, "years": 1, "draws": 0}),
        ),
        writer.calculate(work.Residuals, diagnostics_pb2.ResidualsRequest(stock=stored)),
        writer.calculate(work.RepeatRun, service_pb2.RepeatRunRequest(name=fit.name)),
        writer.calculate(work.CleanRecords, requests.CleanRecordsRequest(table=records)),
    ]
    files.contents.data.add(name="catch.csv", content=b"series,year,observed\nlanded,2000,9x8x7\n")
    failing = writer.call(work.Fit, requests.FitRequest(stock=files))
    with refused("INVALID_INPUT"):
        writer.wait(failing)
    names, planted = [*names_of(season, *runs), failing.name], OF_STOCK | OF_SEASON

    # The search does find them in what a writer gets.
    tickets = stocks_pb2.ListRecordChangesRequest(parent=season.stock.name)
    whole = f"{everything(writer, names)} {writer.stocks.ListRecordChanges(tickets)}"
    assert planted_in(whole, planted) == {*planted}
    seen = all_for_readers(site, season, names)
    assert [(way, one) for way, text in seen.items() for one in planted_in(text, planted)] == []
    assert all("ROUNDED" in seen[way] for way in ("GetRun", "pages"))
    assert planted_in(fetch(site.url, f"/{season.stock.name}", site.tokens["writer"]).text, planted)


def test_no_ticket_reaches_a_reader_before_or_after_its_total_does(site):
    writer, sender = site.writer, site.sender
    season = planted_season(writer, sender, is_marked=False)
    seen = all_for_readers(site, season, names_of(season))
    assert planted_in(str(seen), OF_SEASON) == set()
    send(
        sender, season.stock, "5,2003-10-20,b,3000,25000,100000,", "6,2003-10-20,c,300,2500,10000,"
    )
    season.firing = fire(writer, season.made)
    seen = str(all_for_readers(site, season, names_of(season)))
    assert planted_in(seen, {"total": OF_SEASON["total"] + 110_000})
    assert "likely_duplicate" in seen
    # With three vessels the run is open, and the allocation of an open run is public.
    assert planted_in(seen, OF_SEASON) == {"the schedule's winter catch"}


def test_masked_landings_over_the_tac_move_nothing_that_a_reader_gets(site):
    writer, reader, sender = site.writer, site.reader, site.sender

    def run_with(pounds):
        key = new_id()
        season = [File(name="season.toml", content=SEASON)]
        create = stocks_pb2.CreateStockRequest(
            stock_id=key, contents=planted_stock(key, False), season=season
        )
        stock = writer.call(writer.stocks.CreateStock, create)
        send(sender, stock, f"1,2003-10-20,aurora,20000,{pounds // 4},{pounds},")
        made = schedule(writer, stock)
        firing = fire(writer, made)
        built = requests.ComputeTacRequest(stock={"run": firing.run})
        tac = writer.calculate(writer.assessments.ComputeTac, built)
        said = everything(reader, [stock.name, made.name, firing.run, tac.name])
        own = (
            said[one] for one in ("GetRun", "GetAdvice", "GetStanding", "CompareRuns", "ComputeOfl")
        )
        rows = (
            row for row in said["ExportTable"].splitlines() if key in row or made.name[10:] in row
        )
        return firing, {*re.findall(r"(?<![\d:])\d+\.\d{1,}(?![\d.])", "\n".join((*own, *rows)))}

    (low, one), (high, other) = run_with(700_000), run_with(900_000)
    assert low.advice.ofl > 1.01 * high.advice.ofl
    assert one == other
    shown = run_of(reader, low.run).season
    assert {"limits_withheld", "catch_over_tac"} <= {one.code for one in shown.findings}
    assert not shown.assessment.mmb
    with refused("WRITER_REQUIRED"):
        reader.call(reader.assessments.ComputeOfl, service_pb2.ComputeOflRequest(run=low.run))
