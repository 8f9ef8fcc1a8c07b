import pytest
from tests.support.service import SEASON
from tests.support.stocks import small_draft

from lithodes.files.folder import Folder
from lithodes_services.operations.seasons import landings_by_fishery
from lithodes_services.records.masking import mask_firing, mask_run
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing
from lithodes_services.schedules.firings import conclude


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


SECRET = "A catch of 4471 lb."
PLACE = {"table": "catch", "series": "aurora", "year": 1987}
FOUND = {
    "warnings": [SECRET, "4471 again."],
    "findings": [
        {"code": "odd_catch", "severity": "serious", "message": SECRET, **PLACE},
        {"code": "slow_pace", "severity": "doubt", "message": "4471 again.", **PLACE},
    ],
}


def season_run(found):
    fit = {**found, "fallback": found}
    season = {
        "assessment": {**fit, "parts": [{**fit, "parts": [fit]}]},
        "tac": {**found, "parts": [found]},
        "fisheries": [{"progress": found}],
    }
    return Run(confidential=True, converged=True, season=season | found)


@pytest.mark.parametrize("found", [FOUND, {"warnings": FOUND["warnings"]}], ids=["typed", "0.1.0"])
def test_no_finding_gives_a_reader_its_words_or_its_place(found):
    firing = Firing()
    conclude(firing, season_run(found), None)
    assert list(firing.advice.warnings) == FOUND["warnings"]
    shown = (
        mask_run(season_run(found)),
        mask_run(Run(confidential=True, projection={**found, "parts": [found]})),
        mask_run(Run(confidential=True, jitter={**found, "base": found})),
        mask_firing(firing),
    )
    assert not any(secret in str(shown) for secret in ("4471", "aurora", "1987"))
    assert all(one.warnings for one in (shown[0].season, shown[-1].advice))


def test_a_reader_still_sees_the_code_of_a_serious_finding():
    firing, season = Firing(), mask_run(season_run(FOUND)).season
    conclude(firing, season_run(FOUND), None)
    for one in (season, season.tac, season.assessment.parts[0], mask_firing(firing).advice):
        serious, doubt = one.findings
        assert (serious.code, serious.severity, doubt.severity) == ("odd_catch", "serious", "doubt")
        assert "odd_catch" in serious.message
        assert list(one.warnings) == [serious.message, doubt.message]


def test_a_reader_does_not_see_the_catch_that_makes_a_minimum_implausible():
    minima = [{"ofl": 800.0, "doubt": "The catch is 1,360 times the observed."}]
    (shown,) = mask_run(Run(confidential=True, assessment={"minima": minima})).assessment.minima
    assert (shown.ofl, shown.doubt) == (800.0, "")


def test_a_reader_does_not_see_what_a_confidential_run_read():
    read = {"inputs": [{"table": "catch", "file": "catch.csv", "rows": 3}]}
    shown = mask_run(Run(confidential=True, assessment={**read, "parts": [read]}))
    assert "catch.csv" not in str(shown)
