import pytest

from lithodes_services.records.masking import for_reader
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing
from lithodes_services.schedules.firings import conclude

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
        for_reader(season_run(found)),
        for_reader(Run(confidential=True, projection={**found, "parts": [found]})),
        for_reader(Run(confidential=True, jitter={**found, "base": found})),
        for_reader(firing),
    )
    assert not any(secret in str(shown) for secret in ("4471", "aurora", "1987"))
    assert all(one.warnings for one in (shown[0].season, shown[-1].advice))


def test_a_reader_still_sees_the_code_of_a_serious_finding():
    firing, season = Firing(), for_reader(season_run(FOUND)).season
    conclude(firing, season_run(FOUND), None)
    for one in (season, season.tac, season.assessment.parts[0], for_reader(firing).advice):
        serious, doubt = one.findings[-2:]
        assert (serious.code, serious.severity, doubt.severity) == ("odd_catch", "serious", "doubt")
        assert "odd_catch" in serious.message
        assert list(one.warnings)[-2:] == [serious.message, doubt.message]


def test_a_reader_does_not_see_what_a_confidential_run_read():
    read = {"inputs": [{"table": "catch", "file": "catch.csv", "rows": 3}]}
    shown = for_reader(Run(confidential=True, assessment={**read, "parts": [read]}))
    assert "catch.csv" not in str(shown)
