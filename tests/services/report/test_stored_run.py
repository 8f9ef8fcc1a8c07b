import pytest
from tests.support.stocks import small_stock

from lithodes_services.report.stored_run import years_marked_in
from lithodes_services.rpc.v1.runs_pb2 import Run

STORED_WITH_MARK = {"contents": {"confidential_catch": True}}


@pytest.mark.parametrize(
    ("source", "vessels", "masked"),
    [
        ({"contents": {}}, {}, False),
        ({"confidential_catch": True}, {}, True),
        (STORED_WITH_MARK, {}, True),
        # The service set this mark for the stock's one year, which the report masks by itself.
        (STORED_WITH_MARK, {"2001": 2}, False),
    ],
)
def test_a_mark_on_the_request_or_the_stored_stock_masks_every_year(source, vessels, masked):
    stock = small_stock({"management": {"vessels": vessels}})
    years = years_marked_in(Run(calculation={"fit": {"stock": source}}), [stock])
    assert years == ({2000, 2001, 2002} if masked else set())
