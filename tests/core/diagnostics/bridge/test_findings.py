"""What a bridge says of rewritten history, and of steps that move the advice far."""

import pytest
from tests.support.bridges import NEXT_YEAR, SMALL, YEAR, added, copy_of, scaled, setting, shifted

import lithodes
from lithodes.diagnostics.bridge.route import route

REVISED, REWRITTEN = ("history_revised", "note"), ("history_rewritten", "doubt")
IMPOSSIBLE_M = "m = { start = 1e6, fixed = true }"


@pytest.mark.parametrize(
    ("edit", "verdict", "place"),
    [
        (scaled("indices.csv", "survey", 1.07), REVISED, ("indices", "survey", None)),
        (scaled("indices.csv", "survey", 1.07, 2010), REWRITTEN, ("indices", "survey", 2010)),
        (scaled("catch.csv", "landed", 1.02, 2010), REWRITTEN, ("catch", "landed", 2010)),
        (("catch.csv", r"^landed,2012.*\n", ""), REWRITTEN, ("catch", "landed", 2012)),
        (
            scaled("catch.csv", "landed", 2.2046),
            ("history_rescaled", "serious"),
            ("catch", "landed", None),
        ),
        (
            scaled("indices.csv", "survey", 1000),
            ("history_rescaled", "doubt"),
            ("indices", "survey", None),
        ),
        (shifted("pot"), ("history_shifted", "serious"), ("compositions", "pot", None)),
        (
            ("catch.csv", "2005,1750", "2005,1750.3"),
            REVISED,
            ("catch", "landed", None),
        ),
    ],
)
def test_rewritten_history(tmp_path, edit, verdict, place):
    _, [one] = route(*map(lithodes.read_stock, (SMALL, copy_of(tmp_path / "new", edit))))
    assert (one.code, one.severity) == verdict
    assert (one.table, one.series, one.year) == place


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edits", "severity", "place"),
    [
        ([scaled("indices.csv", "survey", 2.2046)], "serious", ("indices", "survey", None)),
        (
            [*YEAR, added("indices.csv", "survey,2025,61000")],
            "serious",
            ("indices", "survey", 2025),
        ),
        (
            [*NEXT_YEAR, scaled("catch.csv", "landed", 4, 2025)],
            "serious",
            ("catch", "landed", 2025),
        ),
        ([setting("rate = 0.2", "rate = 0.3")], "doubt", (None, None, None)),
    ],
)
def test_a_step_that_moves_the_advice_far(tmp_path, edits, severity, place):
    found = lithodes.bridge(SMALL, copy_of(tmp_path / "new", *edits), workers=1)
    said = [one for one in found.findings if one.code == "step_moves_advice"]
    assert (said[0].severity, (said[0].table, said[0].series, said[0].year)) == (severity, place)
    assert {one.code for one in found.new.serious_findings} <= {
        one.code for one in found.serious_findings
    }


@pytest.mark.slow
def test_a_new_unit_with_its_catchability_is_not_serious(tmp_path):
    edits = scaled("indices.csv", "survey", 2), setting("catchability = 1.0", "catchability = 2.0")
    found = lithodes.bridge(SMALL, copy_of(tmp_path / "new", *edits), workers=1)
    assert found.steps[-1].ofl == pytest.approx(found.steps[0].ofl, rel=1e-5)
    assert not found.serious_findings


@pytest.mark.slow
def test_the_bridge_goes_on_past_a_step_that_cannot_be_fitted(tmp_path):
    old = copy_of(tmp_path / "old", added("stock.toml", "[parameters]", IMPOSSIBLE_M))
    new = copy_of(
        tmp_path / "new",
        setting("rate = 0.2", 'rate = { same_as = "parameters.m" }'),
        added("stock.toml", "[parameters]", "m = { start = 0.2, fixed = true }"),
    )
    found = lithodes.bridge(old, new, workers=1)
    assert [one.converged for one in found.steps] == [True, False, True, True]
    assert (found.steps[1].ofl, "not finite" in found.steps[1].failure) == (None, True)
    assert found.steps[2].ofl_change == pytest.approx(0, abs=1e-5)
    assert "step_not_fitted" in {one.code for one in found.findings}
