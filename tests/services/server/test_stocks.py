"""Stored stocks, their revisions and their in-season records."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from tests.support.service import SEASON, contents, land, new_id, refused, schedule, store_stock

from lithodes import InputError
from lithodes_services.rpc.v1 import stocks_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents

pytestmark = pytest.mark.slow


def upload(client, stock, name, text, **fields):
    request = pb.UploadTableRequest(
        name=stock.name, table=File(name=name, content=text.encode()), **fields
    )
    return client.call(client.stocks.UploadTable, request)


def latest(client, stock):
    return client.call(client.stocks.GetStock, pb.GetStockRequest(name=stock.name))


def progress(client, stock):
    return client.unfinished_season(stock.name).fisheries[0].progress


def test_an_uploaded_table_makes_a_revision_and_the_old_one_stays(writer):
    stock = store_stock(writer)
    before = writer.assess(stock.name)
    upload(writer, stock, "catch.tsv", "series\tyear\tobserved\nlanded\t2002\t50\n")
    revised = upload(writer, stock, "catch.csv", "series,year,observed\nlanded,2002,100\n")
    assert (revised.revision, [one.name for one in revised.contents.data]) == (3, ["catch.csv"])
    assert writer.assess(stock.name).objective != before.objective
    assert writer.assess(f"{stock.name}@1") == before
    request = pb.ListStockRevisionsRequest(parent=stock.name, page_size=2)
    pages = writer.pages(writer.stocks.ListStockRevisions, request)
    assert [one.revision for page in pages for one in page.stocks] == [3, 2, 1]
    pages = writer.pages(writer.stocks.ListStocks, pb.ListStocksRequest(page_size=2))
    assert [one for page in pages for one in page.stocks if one.name == stock.name] == [revised]


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("catch.csv", "series,year,observed\nlanded,2002,lots\n", ("catch.csv", 2)),
        ("catches.csv", "series,year,observed\n", ("catches.csv", None)),
        ("north/catch.csv", "series,year,observed\n", ("north/catch.csv", None)),
    ],
)
def test_a_table_that_is_bad_or_would_not_be_read_changes_nothing(writer, name, text, place):
    stock = upload(writer, store_stock(writer), "catch.csv", "series,year,observed\nlanded,2002,9")
    with refused("INVALID_INPUT") as caught:
        upload(writer, stock, name, text)
    assert (caught.value.place, latest(writer, stock)) == (place, stock)


def test_a_change_to_a_revision_that_is_not_the_latest_is_refused(writer):
    stock = store_stock(writer)
    # A stock as it was read has hashes for contents, and can be sent back as it is.
    request = pb.UpdateStockRequest(name=stock.name, revision=1, contents=stock.contents)
    assert writer.call(writer.stocks.UpdateStock, request).contents == stock.contents
    with refused("REVISION_CHANGED", "revision"):
        writer.call(writer.stocks.UpdateStock, request)


def test_a_name_is_well_formed_and_taken_once(writer):
    request = pb.CreateStockRequest(stock_id="../East", contents=contents())
    with refused("INVALID_INPUT", "stock_id"):
        writer.call(writer.stocks.CreateStock, request)
    request = pb.CreateStockRequest(
        stock_id=new_id(), contents=StockContents(bundled_stock="aigkc")
    )
    stock = writer.call(writer.stocks.CreateStock, request)
    assert stock.simulated
    with refused("STOCK_EXISTS", "stock_id"):
        writer.call(writer.stocks.CreateStock, request)
    with refused("NO_SEASON", "part"):
        land(writer, stock, "2023-10-20", a=1)


def test_records_sent_at_once_or_twice_are_each_counted_once(writer):
    stock = store_stock(writer)
    with ThreadPoolExecutor(8) as threads:
        sent = threads.map(
            lambda n: land(writer, stock, "2003-10-20", f"{stock.name}-{n}", a=10**n),
            [0, 1, 2, 3] * 2,
        )
        assert {one.revision for one in sent} == {2, 3, 4, 5}
    assert progress(writer, stock).landed_lb == 1111


def test_records_are_added_to_a_table_in_another_dialect(writer):
    stock = store_stock(writer)
    text = "Date;Pot lifts;Retained;Retained lb\n20.10.2003;90;1.200;3600,5\n02.11.2003;9;8;30\n"
    upload(writer, stock, "landings.tsv", text, in_season=True)
    land(writer, stock, "2003-11-01", a=1.125)
    found = progress(writer, stock)
    assert (found.landed_lb, found.as_of) == (3631.625, "2003-11-02")


@pytest.mark.parametrize(
    ("date", "pounds", "field"),
    [
        ("20/10/2003", 5, "landings[0].date"),
        ("2013-10-20", 5, "date"),
        ("2003-10-20", -5, "landings[0].retained_lb"),
        ("2003-10-20", float("nan"), "landings[0].retained_lb"),
    ],
)
def test_a_bad_record_is_refused(writer, date, pounds, field):
    stock = store_stock(writer)
    with refused("INVALID_INPUT", field):
        land(writer, stock, date, a=pounds)
    assert latest(writer, stock).revision == 1


def test_records_are_left_behind_only_when_that_is_meant(writer):
    stock = land(writer, store_stock(writer), "2003-10-20", a=500)
    request = pb.UpdateStockRequest(
        name=stock.name, season=[File(name="season.toml", content=SEASON)]
    )
    with refused("DATA_LEFT_OUT", "replace"):
        writer.call(writer.stocks.UpdateStock, request)
    request.replace = True
    writer.call(writer.stocks.UpdateStock, request)
    assert progress(writer, land(writer, stock, "2003-10-21", a=7)).landed_lb == 7


def test_an_uploaded_table_and_the_confidential_mark_outlive_an_update(writer):
    stock = store_stock(writer, confidential_catch=True)
    request = pb.UpdateStockRequest(name=stock.name, contents=contents())
    assert writer.call(writer.stocks.UpdateStock, request).contents.confidential_catch
    upload(writer, stock, "catch.csv", "series,year,observed\nlanded,2002,250\n")
    with refused("DATA_LEFT_OUT", "replace"):
        writer.call(writer.stocks.UpdateStock, request)


@pytest.mark.parametrize(
    ("pounds", "field"), [(None, "landings[0].retained_lb"), (0, "retained_lb")]
)
def test_crab_with_no_weight_are_refused(writer, pounds, field):
    with refused("INVALID_INPUT", field):
        land(writer, store_stock(writer), "2003-10-20", a=pounds)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("east/season.toml", SEASON, "this stock reads season.toml"),
        ("season.toml", SEASON.replace(b"2003", b"2030"), "must be 2002 or 2003"),
    ],
)
def test_a_season_that_no_firing_could_use_is_refused(writer, name, content, message):
    request = pb.CreateStockRequest(
        stock_id=new_id(), contents=contents(), season=[File(name=name, content=content)]
    )
    with pytest.raises(InputError, match=message):
        writer.call(writer.stocks.CreateStock, request)


@pytest.mark.parametrize(
    ("name", "text", "line", "field"),
    [
        ("catch.csv", "series,observed\nlanded,-5\n", 2, "observed"),
        ("catch.csv", "series,year,observed\nlanded,2001,5\n", 2, "year"),
        ("indices.csv", "series,observed\nnowhere,5\n", 2, None),
    ],
)
def test_a_seasons_own_rows_are_checked_as_they_are_stored(writer, name, text, line, field):
    stock = store_stock(writer)
    season = [File(name="season.toml", content=SEASON), File(name=name, content=text.encode())]
    with refused("INVALID_INPUT", field) as caught:
        upload(writer, stock, name, text, in_season=True)
    assert caught.value.place == (name, line)
    with refused("INVALID_INPUT", field):
        writer.call(
            writer.stocks.UpdateStock, pb.UpdateStockRequest(name=stock.name, season=season)
        )
    sound = upload(writer, stock, "catch.csv", "series,observed\nlanded,250\n", in_season=True)
    assert sound.revision == 2


def test_a_stock_with_no_season_cannot_be_scheduled(writer):
    request = pb.CreateStockRequest(stock_id=new_id(), contents=contents())
    with refused("NO_SEASON", "schedule.stock"):
        schedule(writer, writer.call(writer.stocks.CreateStock, request))


def test_a_long_error_in_any_script_fits_in_a_calls_headers(writer):
    with refused("INVALID_INPUT"):
        upload(writer, store_stock(writer), "\N{CRAB}" * 3000 + ".csv", "a\n1\n")


def test_a_simulated_season_labels_its_stock(writer):
    stock = store_stock(writer)
    season = [File(name="season.toml", content=SEASON + b"\nsimulated = true\n")]
    request = pb.UpdateStockRequest(name=stock.name, season=season)
    assert (stock.simulated, writer.call(writer.stocks.UpdateStock, request).simulated) == (
        False,
        True,
    )
