import pytest

import lithodes_services.rpc.client  # noqa: F401
from lithodes_services.records.masking import (
    LIMITS,
    OPEN,
    ROUNDED,
    WITHHELD,
    for_reader,
    shown_fields,
)
from lithodes_services.rpc.messages import to_json
from lithodes_services.rpc.v1.inputs_pb2 import File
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


def test_a_reader_has_the_words_of_a_finding_that_quotes_no_catch():
    safe = [
        {"code": "term_assumed", "severity": "doubt", "message": "These terms are assumed."},
        {"code": "odd", "severity": "doubt", "message": "Catch sizes.", "table": "compositions"},
    ]
    run = Run(confidential=True, assessment={"findings": [*safe, *FOUND["findings"]]})
    assert for_reader(run).assessment.findings[1:3] == run.assessment.findings[:2]


def filled(message, depth=4):
    """With 4471 in every number and text, at any depth."""
    for field in message.DESCRIPTOR.fields:
        own = getattr(message, field.name)
        if field.message_type:
            is_ours = field.message_type.file.package == "lithodes.v1"
            if depth and is_ours and not field.message_type.GetOptions().map_entry:
                filled(own.add() if field.is_repeated else own, depth - 1)
        elif field.type == field.TYPE_DOUBLE:
            own.append(4471.5) if field.is_repeated else setattr(message, field.name, 4471.5)
    if hasattr(message, "severity"):
        message.code, message.severity, message.message = "odd", "doubt", SECRET
    return message


@pytest.mark.parametrize("disclosure", [OPEN, ROUNDED, WITHHELD])
def test_no_amount_of_any_confidential_result_is_exact(disclosure):
    """OPEN stands for a run that does not say how much of it may be shown."""
    for field in Run.DESCRIPTOR.oneofs_by_name["result"].fields:
        run = Run(confidential=True, disclosure=disclosure)
        filled(getattr(run, field.name))
        shown = for_reader(run)
        assert "4471" not in str(shown), field.name
        assert disclosure == ROUNDED or "4500" not in str(shown), field.name
        assert shown.masked
        assert str(for_reader(shown)) == str(shown)


def test_a_withheld_limit_never_reads_as_zero_and_a_rounded_one_says_so():
    def seen(disclosure, before=OPEN):
        change = {"ofl": 3.0, "confidential": True, "disclosure": max(disclosure, before)}
        limits = {"ofl": 1234.5, "tac": 0.0, "landed_lb": 7.0, "change": change}
        advice = {"confidential": bool(disclosure), "disclosure": disclosure, **limits}
        shown = to_json(for_reader(Firing(advice=advice)).advice)
        codes = [one["code"] for one in shown["findings"]]
        return shown["ofl"], shown["tac"], shown["landed_lb"], shown["change"]["ofl"], codes

    assert seen(LIMITS) == (1234.5, 0, None, 3, ["limits_only"])
    assert seen(ROUNDED) == (1200, 0, None, None, ["limits_rounded"])
    assert seen(WITHHELD) == (None, None, None, None, ["limits_withheld"])
    # The change would give away the limit before it.
    assert seen(OPEN, before=WITHHELD) == (1234.5, 0, 7, None, [])


def test_a_field_that_is_not_listed_is_not_shown():
    assert for_reader(File(name="aurora.csv", content=b"4471")) == File()
    later = Run.FromString(Run(name="runs/1").SerializeToString() + b"\xfa\x7f\x044471")
    assert b"4471" in later.SerializeToString()
    assert b"4471" not in for_reader(later).SerializeToString()


def test_the_list_names_only_fields_that_exist():
    for section in shown_fields().values():
        for name, fields in section.items():
            known = Run.DESCRIPTOR.file.pool.FindMessageTypeByName(f"lithodes.v1.{name}")
            assert {*fields.split()} <= {*known.fields_by_name}, name
