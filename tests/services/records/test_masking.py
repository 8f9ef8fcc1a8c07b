import pytest
from tests.support.service import SEASON
from tests.support.stocks import small_draft

from lithodes.files.folder import Folder
from lithodes_services.operations.seasons import landings_by_fishery


@pytest.mark.parametrize(
    ("rows", "may_be_shown"),
    [
        (["20,a,5", "20,b,5", "20,c,5"], True),
        (["20,a,5", "20,b,5", "20,B,5"], False),
        (["20,a,5", "20,b,5", "20,,5"], False),
        (["20,a,5", "20,b,5", "20,c,0"], False),
        # The pace of the last seven days would be one vessel's.
        (["10,a,5", "10,b,5", "20,c,5"], False),
    ],
)
def test_catch_is_shown_only_if_three_named_vessels_made_it(rows, may_be_shown):
    text = "date,vessel,retained_lb\n" + "\n".join(f"2003-10-{row}" for row in rows)
    folder = Folder({"season.toml": SEASON, "landings.csv": text.encode()})
    ((_, landings),) = landings_by_fishery(small_draft(), folder)
    assert landings.may_be_shown([]) == may_be_shown
