"""Which years a report masks when someone marks a stock that lists a confidential year itself."""

import pytest
from tests.support.service import as_role, contents, new_id, run_of, store_stock

from lithodes_services.rpc.v1.admin_pb2 import MaskRequest
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.inputs_pb2 import StockSource
from lithodes_services.rpc.v1.stocks_pb2 import UpdateStockRequest

pytestmark = pytest.mark.slow


def with_two_vessels():
    return {"title": new_id(), "management": {"vessels": {"2001": 2}}}


def fit(client, **source):
    return client.calculate(client.assessments.Fit, FitRequest(stock=StockSource(**source))).name


def masks_every_year(client, name):
    return run_of(client, name).calculation.fit.stock.confidential_catch


def test_a_stored_mark_reaches_later_revisions_the_same_files_and_runs_of_runs(writer):
    files = with_two_vessels()
    stock = store_stock(writer, files, confidential_catch=True)
    later = UpdateStockRequest(name=stock.name, contents=contents(with_two_vessels()))
    writer.call(writer.stocks.UpdateStock, later)
    first = fit(writer, stock=stock.name)
    runs = (first, fit(writer, run=first), fit(writer, contents=contents(files)))
    assert all(masks_every_year(writer, one) for one in runs)


def test_a_mark_on_a_request_reaches_what_is_built_on_its_run(writer):
    first = fit(writer, contents=contents(with_two_vessels(), confidential_catch=True))
    assert masks_every_year(writer, fit(writer, run=first))


def test_only_the_stocks_own_year_is_masked_until_an_admin_masks_it(writer, admin):
    stock = store_stock(writer, with_two_vessels())
    run = fit(writer, stock=stock.name)
    assert not masks_every_year(writer, run)
    admin.call(admin.admin.Mask, MaskRequest(name=stock.name))
    assert masks_every_year(writer, run)


def test_the_report_of_a_marked_stock_has_no_years_catch(service, writer, tmp_path):
    files = with_two_vessels()
    stock = store_stock(writer, files, confidential_catch=True)
    (folder := tmp_path / "stock").mkdir()
    for one in contents(files).files:
        (folder / one.name).write_bytes(one.content)
    # The server writes the first report, and the command the second.
    for given in (stock.name, folder):
        as_role(service, "writer", "assess", given, "--report", page := tmp_path / "r.html")
        assert "The fishery of 2000-2002 had fewer than three vessels" in page.read_text()
        page.unlink()
