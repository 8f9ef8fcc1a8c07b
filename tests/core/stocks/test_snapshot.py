import json
from dataclasses import replace

import pytest
from tests.support.gmacs import SHARED, needs_shared

from lithodes import Finding
from lithodes.assessment import sources
from lithodes.stocks.snapshot import read_snapshot, write_snapshot

GMACS = [
    pytest.param(SHARED / case, id=case, marks=needs_shared) for case in ("eag-2024", "smbkc-2024")
]


@pytest.mark.parametrize(
    "stock", ["aigkc", "aigkc-east-2012-s3", "nsrkc", "pigkc", "pigkc-tier5", *GMACS]
)
def test_a_snapshot_is_the_same_stock(stock):
    draft = sources.read_draft(sources.find_folder(stock))
    assert read_snapshot(write_snapshot(draft)).validated() == draft.validated()


def test_a_season_stays_unfinished():
    draft = replace(sources.read_draft(sources.find_folder("pigkc-tier5")), unfinished_year=2024)
    assert read_snapshot(write_snapshot(draft)).validated().unfinished_year == 2024


def test_findings_survive_and_the_sentences_of_an_older_snapshot_still_read():
    finding = Finding("sparse", "serious", "Few pots.", "indices", "cpue", 2010)
    draft = replace(sources.read_draft(sources.find_folder("pigkc-tier5")), findings=(finding,))
    assert read_snapshot(write_snapshot(draft)).validated().findings == (finding,)
    older = json.loads(write_snapshot(draft))
    del older["findings"]
    assert read_snapshot(json.dumps(older).encode()).validated().warnings == ("Few pots.",)
