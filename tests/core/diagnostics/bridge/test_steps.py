"""Each step of a bridge is what `assess` gives for a stock with that much changed."""

from dataclasses import asdict

import pytest
from tests.support.bridges import (
    NEW_INDEX,
    NEW_POT,
    NEW_SURVEY,
    NEXT_YEAR,
    SMALL,
    YEAR,
    copy_of,
    scaled,
    setting,
)
from tests.support.gmacs import SHARED, expected, needs_shared
from tests.support.refits import quick_stock, two_minima, with_settings

import lithodes
from lithodes.errors import Place
from lithodes.kinds.starts import Starts

pytestmark = pytest.mark.slow


def figures(one):
    return one.year, one.ofl, one.b_msy, one.mmb


def test_each_step_is_the_assessment_of_a_copy_edited_by_hand(tmp_path):
    by_hand = {
        "Revised catch.landed": [scaled("catch.csv", "landed", 1.1, 2020)],
        "Revised indices.survey": [scaled("indices.csv", "survey", 1.02)],
        "Add 2025": YEAR,
        "New rows: indices.survey": [NEW_INDEX],
        "New rows: compositions.pot": [NEW_POT],
        "New rows: compositions.survey": [NEW_SURVEY],
        "Natural mortality": [setting("rate = 0.2", "rate = 0.21")],
        "Weights of the data": [setting("catchability = 1.0", "catchability = 1.0\nweight = 2")],
        "Advice": [setting("b_msy_years = [2005", "b_msy_years = [2010")],
    }
    edits, assessed = [], [lithodes.assess(SMALL)]
    for at, more in enumerate(by_hand.values()):
        edits += more
        assessed.append(lithodes.assess(new := copy_of(tmp_path / str(at), *edits)))
    found = lithodes.bridge(SMALL, new, workers=2)
    assert [one.change for one in found.steps] == ["OLD", *by_hand, "NEW"]
    for step, own in zip(found.steps[:-1], assessed, strict=True):
        assert step.converged
        assert figures(step) == pytest.approx(figures(own.advice), rel=1e-5)
    assert (found.old, found.new) == (assessed[0], assessed[-1])
    assert figures(found.steps[-1]) == figures(assessed[-1].advice)
    year = assessed[3].advice.ofl / assessed[2].advice.ofl - 1
    assert found.steps[3].ofl_change == pytest.approx(year, abs=1e-5)
    assert found.is_simulated
    assert not found.serious_findings
    assert asdict(lithodes.bridge(SMALL, new, workers=1)) == asdict(found)

    back = lithodes.bridge(new, SMALL, workers=1)
    assert [one.ofl for one in back.steps[:-1]] == pytest.approx(
        [one.advice.ofl for one in assessed[::-1]], rel=1e-5
    )
    assert "new_is_earlier" in {one.code for one in back.findings}


def test_starting_values_and_labels_are_no_step(tmp_path):
    new = copy_of(
        tmp_path / "new", setting("start = 125", "start = 120"), setting("Simulated crab", "Crab")
    )
    found = lithodes.bridge(SMALL, new)
    assert [one.change for one in found.steps] == ["OLD", "NEW"]
    assert {one.code for one in found.findings} == {"simulated_data"}


def test_another_minimum_is_told_from_a_change():
    well = two_minima(0.5).settings.parameters["well"]
    new = with_settings(
        quick_stock(), {"parameters": {"well": well}, "advice": {"abc": {"buffer": 0.5}}}
    )
    lower, higher = (Starts(Place("start"), {"parameters.well": one}) for one in (-1.2, 1.0))
    found = lithodes.bridge(two_minima(0.5), new, old_start=lower, new_start=higher, workers=1)
    assert [one.change for one in found.steps] == ["OLD", "Advice", "NEW"]
    assert found.new == lithodes.assess(new, start=higher)
    [said] = (one for one in found.findings if one.code == "another_minimum")
    assert f"{found.old.objective:,.3f}, and from its own starts" in said.message


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("pigkc-2020f", "pigkc-2020b", ["Area swept", "Smoother"]),
        ("pigkc-tier5", "pigkc", ["Another kind of model: survey_smoother"]),
    ],
)
def test_stocks_of_other_tiers(old, new, changes):
    found = lithodes.bridge(old, new, workers=1)
    assert sorted(one.change for one in found.steps[1:-1]) == changes
    ends = [lithodes.assess(one).advice.ofl for one in (old, new, new)]
    assert [found.steps[at].ofl for at in (0, -2, -1)] == ends


def test_the_parts_of_a_stock_move_on_together(tmp_path):
    def whole(name, east, west):
        copy_of(tmp_path / name / "east", *east)
        copy_of(tmp_path / name / "west", *west)
        (tmp_path / name / "stock.toml").write_text(
            'format = 1\ntype = "combined"\ntitle = "Both"\nunits.biomass = "t"\n'
            'parts = { east = "east", west = "west" }\n'
        )
        return tmp_path / name

    slip = scaled("indices.csv", "survey", 1.4)
    found = lithodes.bridge(whole("old", [], []), whole("new", [*YEAR, NEW_INDEX], [slip, *YEAR]))
    changes = ["west: Revised indices.survey", "Add 2025", "east: New rows: indices.survey"]
    assert [one.change for one in found.steps[1:-1]] == changes
    assert found.steps[2].ofl == pytest.approx(
        lithodes.assess(whole("between", YEAR, [slip, *YEAR])).advice.ofl, rel=1e-5
    )
    assert [(one.code, one.series) for one in found.serious_findings] == [
        ("step_moves_advice", "survey")
    ]


def test_what_cannot_be_bridged_is_refused(tmp_path):
    pounds = copy_of(tmp_path / "pounds", *NEXT_YEAR, setting('biomass = "t"', 'biomass = "lb"'))
    with pytest.raises(lithodes.InputError, match=r"units\.biomass.*lb here and t in OLD"):
        lithodes.bridge(SMALL, pounds)
    with pytest.raises(lithodes.InputError, match="a saved result"):
        lithodes.bridge(lithodes.assess("pigkc-tier5"), "pigkc-tier5")


@needs_shared
def test_the_eastern_aleutians_from_2024_to_2025():
    found = lithodes.bridge(SHARED / "eag-2024", SHARED / "eag-2025", workers=2)
    for step, case in ((found.steps[0], "eag-2024"), (found.steps[-1], "eag-2025")):
        advice = expected(case)["advice"]
        gmacs = advice["ofl"], advice["b_msy"], advice["status"] * advice["b_msy"]
        assert (step.ofl, step.b_msy, step.mmb) == pytest.approx(gmacs, rel=1e-3)
    assert all(one.converged for one in found.steps)
    assert [one.change for one in found.steps[-6:-5] + found.steps[-2:]] == [
        "Add 2024",
        "Weights of the data",
        "NEW",
    ]
    assert not found.serious_findings
    assert not {"another_minimum", "step_moves_advice"} & {one.code for one in found.findings}
