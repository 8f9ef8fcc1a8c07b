"""One real server with its page, and a few seasons on it. Tests leave these as they find them."""

from types import SimpleNamespace

import pytest
from tests.support.service import fire, land, landing, schedule, store_stock
from tests.support.web import serving_page

from lithodes_services.access.accounts import issue_token
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1.stocks_pb2 import AppendRecordsRequest

MARKUP = "<script>document.title='ran'</script><img src=//elsewhere.invalid/x> {{ 7*7 }} \"&amp;"


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    accounts, store = folder / "accounts.toml", folder / "store.duckdb"
    roles = ("admin", "writer", "reader", "sender")
    tokens = {role: issue_token(accounts, f"the-{role}", role) for role in roles}
    with (
        serving_page(store, "--accounts", accounts) as (_, address, url),
        Client(address, token=tokens["admin"]) as client,
    ):
        yield SimpleNamespace(
            url=url, store=store, accounts=accounts, client=client, address=address, **tokens
        )


def _season(site, changes=None, time_zone="America/Anchorage"):
    stock = store_stock(site.client, changes)
    made = schedule(site.client, stock, time_zone=time_zone)
    return SimpleNamespace(stock=stock, schedule=made, path=f"/{stock.name}")


@pytest.fixture(scope="session")
def renewed(site):
    """420,000 lb of 600,000 by three vessels, with 30,000 a day in the last week. Fired twice."""
    season = _season(site, {"title": MARKUP}, "Pacific/Honolulu")
    land(site.client, season.stock, "2003-10-15", a=60_000, b=70_000, c=80_000)
    season.first = fire(site.client, season.schedule)
    land(site.client, season.stock, "2003-10-22", a=75_000, b=70_000, c=65_000)
    season.second = fire(site.client, season.schedule)
    return season


@pytest.fixture(scope="session")
def confidential(site):
    """Two vessels have landed 654,321 lb, which is over the TAC."""
    season = _season(site)
    land(site.client, season.stock, "2003-10-15", a=300_000, b=354_321)
    season.firing = fire(site.client, season.schedule)
    return season


@pytest.fixture(scope="session")
def held(site):
    """Its second firing had a ticket whose crab weigh 400 lb each."""
    season = _season(site)
    land(site.client, season.stock, "2003-10-15", a=10_000, b=20_000, c=30_000)
    season.first = fire(site.client, season.schedule)
    slip = landing("2003-10-16", 40_000, vessel="a", ticket=MARKUP[:40], retained=100)
    request = AppendRecordsRequest(name=season.stock.name, landings=[slip])
    site.client.call(site.client.stocks.AppendRecords, request)
    season.second = fire(site.client, season.schedule)
    return season
