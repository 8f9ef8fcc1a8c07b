"""A survey stock with catch and bycatch, as Pribilof Islands blue king crab."""

import math
import shutil

import pytest
from tests.support.surveys import REFERENCE, assess_folder, column, needs_reference, reference_rows

import lithodes
from lithodes import InputError

RUN = "authors-runs/pibkc-2023"
# So precise that the smoothed MMB is the survey's.
SURVEY = [
    {"year": year, "biomass_t": biomass, "cv": 1e-5}
    for year, biomass in zip(range(2000, 2005), (1000, 900, 500, 200, 100), strict=True)
]
REMOVALS = [
    {"year": 2000, "fishery": "retained", "catch": 100},
    *({"year": year, "fishery": "trawl", "catch": 5 * (year - 1999)} for year in range(2000, 2005)),
]
SPANS = {"type": "tier4", "b_msy_years": [[2000, 2000], [2002, 2003]]}


def assess(folder, removals=REMOVALS, **advice):
    settings = {
        **{"format": 1, "type": "survey_smoother", "title": "Blue", "units": {"biomass": "t"}},
        "removals": {"handling_mortality": {"trawl": 0.8}},
        "advice": {"natural_mortality": 0.2, "abc": {"type": "buffer", "buffer": 0.25}} | advice,
        "management": {"previous_ofl": {"2004": 15}},
    }
    return assess_folder(folder, settings, survey=SURVEY, removals=removals)


def codes(result):
    return [one.code for one in result.findings]


@needs_reference
def test_pribilof_blue_king_crab_is_the_authors(tmp_path):
    shutil.copyfile(REFERENCE / RUN / "survey.csv", tmp_path / "survey.csv")
    shutil.copyfile(REFERENCE / RUN / "fishing_mortality_2023.csv", tmp_path / "removals.csv")
    result = lithodes.assess(lithodes.read_stock("pibkc", data=tmp_path))
    advice = result.advice
    assert (advice.tier, result.simulated, codes(result)) == ("4c", False, ["zero_surveys_dropped"])
    assert advice.b_msy == pytest.approx(4195.7, abs=0.05)
    assert (advice.ofl, advice.abc, advice.mmb) == pytest.approx((1.16, 0.87, 180.51), abs=0.005)
    assert advice.status == pytest.approx(0.043, abs=5e-4)
    assert result.determination.overfished
    assert any("handling mortality of 0.5" in note for note in result.notes)
    his = column(reference_rows(f"{RUN}/mmb_at_mating_2023.csv")[:48], "value.MMB-at-mating")
    # He counts only the legal males among the bycatch of the crab fisheries.
    assert result.table("mmb_at_mating").cells("value")[:48] == pytest.approx(his, rel=2e-4)


def test_b_msy_at_mating_by_hand(tmp_path):
    def at_mating(mmb, killed):
        return (mmb * math.exp(-0.25 * 0.2) - killed) * math.exp(-0.375 * 0.2)

    result = assess(tmp_path, rule=SPANS, b_msy_at="mating", bycatch={"years": [2000, 2002]})
    b_msy = (at_mating(1000, 102) + at_mating(500, 6) + at_mating(200, 8)) / 3
    advice, tests = result.advice, result.determination
    assert (advice.b_msy, advice.mmb) == pytest.approx((b_msy, at_mating(100, 8)))
    assert (advice.tier, advice.f_ofl, advice.ofl, advice.abc) == ("4c", 0, 8, 6)
    assert (tests.overfished, tests.total_catch, tests.overfishing) == (True, 20, True)
    assert "ofl_leaves_out_bycatch" not in codes(result)
    assert assess(tmp_path, rule=SPANS).advice.b_msy == pytest.approx(1700 / 3)


def test_an_open_fishery_has_the_rules_ofl_unless_bycatch_always_sets_it(tmp_path):
    rule, years = {"type": "tier4", "b_msy_years": [2003, 2004]}, {"years": [2000, 2002]}
    plain = assess(tmp_path, rule=rule).advice
    assert assess(tmp_path, rule=rule, bycatch=years).advice.ofl == plain.ofl != 8
    always = assess(tmp_path, rule=rule, bycatch=years | {"applies": "always"}).advice
    assert (always.tier, always.ofl) == ("4b", 8)


@pytest.mark.parametrize("ofl", ["at_mating", "linear"])
def test_an_ofl_of_zero_is_serious(tmp_path, ofl):
    result = assess(tmp_path, ofl=ofl)
    assert result.advice.ofl == 0
    assert "ofl_leaves_out_bycatch" in [one.code for one in result.serious_findings]


@pytest.mark.parametrize(
    ("removals", "code"),
    [
        (REMOVALS[1:], "no_retained_catch"),
        (REMOVALS[:-2], "removal_years_empty"),
        ([*REMOVALS, {"year": 2001, "fishery": "retained", "catch": 9e4}], "catch_above_stock"),
    ],
)
def test_slips_in_the_removals_are_named(tmp_path, removals, code):
    assert code in codes(assess(tmp_path, removals, rule=SPANS, b_msy_at="mating"))


@pytest.mark.parametrize(
    ("row", "advice", "message"),
    [
        ({"fishery": "longline"}, {}, "removals.handling_mortality.longline"),
        ({"fishery": "retained", "mortality": 1}, {}, "either catch or mortality"),
        ({"fishery": "retained"}, {"bycatch": {"years": [1990, 1995]}}, "no bycatch then"),
        ({"fishery": "retained", "catch": 9e4}, {"b_msy_at": "mating"}, "leaves no B_MSY"),
    ],
)
def test_removals_that_cannot_be_used_are_refused(tmp_path, row, advice, message):
    with pytest.raises(InputError, match=message):
        assess(tmp_path, [*REMOVALS, {"year": 2003, "catch": 1} | row], **advice)
