"""The State's strategies, on published cases, GMACS's numbers and cases worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import small_stock

import lithodes
from lithodes import InputError
from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.combined.sums import summed_advice
from lithodes.assessment.start_files import as_starts
from lithodes.kinds import Abundance, Assessed, Census, SizeClasses, Worksheet
from lithodes.kinds.abundance import Scales
from lithodes.management.tac import set_tac
from lithodes_plugins.harvest_strategies import (
    AleutianEast,
    AleutianWest,
    BristolBay,
    NortonSound,
    StMatthew,
)

FROM_1987 = {"reference_years": (1987, 2017)}
POUNDS_AND_CRAB = Scales("lb", "ones", lambda: 1.0, lambda: 1.0)


def abundance(breaks, males, weights, mean=None, females=None):
    numbers = {"male": np.array(males, dtype=float)}
    if females is not None:
        numbers["female"] = np.array(females, dtype=float)
    now, past = Census(numbers, numbers), {"male": np.array(mean or males, dtype=float)}
    return Abundance(
        sizes=SizeClasses(breaks),
        units=POUNDS_AND_CRAB,
        weight=dict.fromkeys(numbers, np.array(weights, dtype=float)),
        legal=np.eye(len(weights))[-1],
        opening=now,
        mating=now,
        mean=lambda years, when: Census(past, past),
        seen_by=lambda series, sex: np.full(len(weights), 0.5),
    )


def steps(result):
    return {step.name: step.value for step in result.steps}


@pytest.fixture(scope="module")
def fitted():
    return {
        case: assess_stock(lithodes.read_stock(SHARED / case), None, fit=True)
        for case in ("eag-2025", "wag-2025")
    }


@needs_shared
@pytest.mark.parametrize(
    ("case", "options", "mature", "mean", "legal", "crab", "each", "million_lb"),
    [
        ("eag-2025", {}, 5139.93, 4702.55, 3623.62, 770.99, 4.3998, 3.392),
        ("wag-2025", {}, 2230.64, 3314.79, 1430.10, 300.22, 4.2648, 1.280),
        ("wag-2025", FROM_1987, 2230.64, 3192.92, 1430.10, 311.67, 4.2648, 1.329),
        ("eag-2025", {"mature_at": "opening"}, 6576.06, 6484.92, 3623.62, 905.90, 4.3998, 3.986),
        ("wag-2025", {"mature_at": "opening"}, 3387.16, 4797.35, 1430.10, 357.52, 4.2648, 1.525),
    ],
)
def test_aleutian_cases(fitted, case, options, mature, mean, legal, crab, each, million_lb):
    found = steps(set_tac(fitted[case], options))
    assert found["Mature males"] == pytest.approx(mature, abs=0.02)
    assert found["Mean mature males"] == pytest.approx(mean, abs=0.02)
    assert found["Legal males"] == pytest.approx(legal, abs=0.02)
    assert found["Crab to harvest"] == pytest.approx(crab, abs=0.01)
    assert found["Mean legal weight"] == pytest.approx(each, abs=5e-5)
    assert found["Catch by the strategy, in pounds"] / 1e6 == pytest.approx(million_lb, abs=5e-4)


@needs_shared
def test_the_abc_cuts_the_western_tac_and_says_so(fitted):
    east, west = (set_tac(one, {}) for one in fitted.values())
    assert (east.strategy, west.strategy) == ("aleutian_east", "aleutian_west")
    assert east.tac == east.uncapped_tac
    # GMACS: an ABC of 0.75 x 764.648, of which bycatch takes 7.191.
    dead = west.tac / steps(west)["Retained share"] + 7.191
    assert dead == pytest.approx(0.75 * 764.648, rel=1e-5)
    assert "which the ABC cuts" in west.warnings[-1]
    assert "chosen from its title" in west.notes[0]


@needs_shared
def test_a_typed_mean_weight_replaces_the_models(fitted):
    result = set_tac(fitted["eag-2025"], {"mean_weight_lb": 4.41})
    assert result.tac_lb == pytest.approx(770_990 * 4.41, rel=1e-5)


@needs_shared
def test_pounds_are_never_worked_out_from_a_wrong_label():
    assert lithodes.tac(SHARED / "smbkc-2024").tac_lb is None
    with pytest.raises(InputError, match="do not agree with the weights"):
        lithodes.tac(SHARED / "smbkc-2024", strategy="norton_sound")


@pytest.mark.parametrize(
    ("mean", "pounds"),
    [
        (500, 0.15 * 1000 * 4),
        (2000, 0.15 * 0.5 * 1000 * 4),
        (4000, 0.15 * 0.25 * 1000 * 4),
        (4001, 0),
    ],
)
def test_the_aleutian_rate_falls_with_the_stock_and_then_closes(mean, pounds):
    crab = abundance((116, 136, 156), [200, 800], [2, 4], mean=[0, mean])
    assert AleutianEast().tac(crab, Worksheet()) == pytest.approx(pounds)


def test_published_aleutian_allocations():
    assert AleutianEast().allocation(3_856_000) == pytest.approx({"IFQ": 3_470_400, "CDQ": 385_600})
    assert AleutianWest().allocation(2_500_000) == pytest.approx({"IFQ": 2_250_000, "ACA": 250_000})


@pytest.mark.parametrize(
    ("million_lb", "rate", "pounds"),
    [
        (2.43, 0.07, 170_100),
        (2.43, 0.2, 0.13 * 2.43e6),
        (1.24, 0.07, 0),
        (1.25, None, 0.07 * 1.25e6),
        (3.5, None, 0.15 * 3.5e6),
    ],
)
def test_norton_sound_guideline(million_lb, rate, pounds):
    crab = abundance((74, 104, 134), [5e6, million_lb * 1e6 / 2], [1, 2])
    assert NortonSound(rate=rate).tac(crab, Worksheet()) == pytest.approx(pounds)


def test_published_norton_sound_shares():
    assert NortonSound().allocation(170_100)["winter"] == pytest.approx(13_608)
    shares = NortonSound().allocation(496_800)
    assert (shares["winter"], shares["CDQ"]) == pytest.approx((39_744, 37_260))
    assert NortonSound(winter_catch=7_357).allocation(341_600)["summer"] == pytest.approx(308_623)


@pytest.mark.parametrize(
    ("males", "mean", "pounds"),
    [
        ([9, 100, 100], 100, 0.1 * (200 + 400)),
        ([9, 100, 100], 250, 0.1 * 0.8 * 600),
        ([9, 100, 100], 401, 0),
        ([9, 190, 10], 100, 0.25 * 10 * 4),
    ],
)
def test_st_matthew(males, mean, pounds):
    crab, sheet = abundance((90, 105, 120, 135), males, [1, 2, 4], [7, 0, mean]), Worksheet()
    assert StMatthew().tac(crab, sheet) == pytest.approx(pounds)
    assert "unconfirmed" in sheet.notes[0]


@pytest.mark.parametrize(
    ("females", "males", "options", "crab"),
    [
        # Classes have midpoints of 105, 127.5 and 137.5 mm, where a male mates with 0, 1.2 and 1.6.
        (8.3, (10, 10), {}, 0),
        (10, (10, 10), {}, 0.1 * 20),
        (17.375, (10, 10), {}, 0.125 * 20),
        (27.5, (10, 10), {}, 0.15 * 20),
        (40, (5, 5), {}, 0.1 * 10),
        (40, (2, 3), {}, 0),
        (27.5, (30, 2), {}, 0.5 * 2),
        (27.5, (10, 10), {"survey": "trawl"}, 0.1 * 10),
    ],
)
def test_bristol_bay(females, males, options, crab):
    stock = abundance(
        (85, 125, 130, 145), np.array([3, *males]) * 1e6, [2, 4, 6], [1], [females * 1e6, 0, 0]
    )
    assert BristolBay(**options).tac(stock, Worksheet()) == pytest.approx(crab * 6e6)


STRATEGY = {"type": "st_matthew", "reference_years": [2000, 2002], "rate": 0.2}


def test_the_cap_can_be_turned_off_and_can_leave_room_for_other_catch():
    def tac(**management):
        stock = small_stock({"management": {"strategy": STRATEGY, **management}})
        return lithodes.tac(stock, fit=False)

    capped, free, reserved = tac(), tac(cap_at_abc=False), tac(reserved_catch=10)
    assert capped.tac < capped.abc < free.tac == capped.uncapped_tac
    assert "more than the ABC" in free.warnings[-1]
    assert reserved.tac == pytest.approx(capped.tac - 10)
    assert sum(share.catch for share in capped.allocation) == pytest.approx(capped.tac)


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (None, "choose a harvest strategy"),
        ("bristol_bay", "both sexes"),
        ("st_matthew", "1978 to 2012 are not all among the model's"),
        ({**STRATEGY, "rat": 0.1}, "rat: this name is not known"),
        ({**STRATEGY, "legal_size": 200}, "no size class"),
    ],
)
def test_a_strategy_that_does_not_suit_the_stock_is_refused(strategy, message):
    with pytest.raises(InputError, match=message):
        lithodes.tac(small_stock(), strategy=strategy, fit=False)


def with_management(assessed, **changes):
    settings = assessed.stock.settings
    management = settings.management.model_copy(update=changes)
    stock = replace(assessed.stock, settings=settings.model_copy(update={"management": management}))
    return replace(assessed, stock=stock)


def test_subsistence_has_its_recent_catch_set_aside_or_else_its_share_of_the_ofl():
    assessed = assess_stock(lithodes.read_stock("nsrkc"), None, fit=True, search="none")
    advice, result = assessed.result.advice, set_tac(assessed, {})
    removals = assessed.result.table("removals").where(fleet="subsistence").rows
    recent = sum(row["value"] for row in removals if row["year"] > 2020) / 3
    assert result.tac / steps(result)["Retained share"] + recent == pytest.approx(advice.abc)
    assert [share.holder for share in result.allocation] == ["winter", "CDQ", "summer"]
    (at_f_ofl,) = (one.ofl for one in advice.fleets if one.fleet == "subsistence")
    assert at_f_ofl > 2 * recent > 0
    before = set_tac(with_management(assessed, outside_tac_catch="at_f_ofl"), {})
    assert before.tac / steps(before)["Retained share"] + at_f_ofl == pytest.approx(advice.abc)


@needs_shared
def test_one_abc_caps_the_sum_of_the_areas(fitted, tmp_path):
    parts = ", ".join(f'{case[:3]} = "{SHARED / case}"' for case in fitted)
    text = (
        f'format = 1\ntype = "combined"\ntitle = "AI"\nunits.biomass = "t"\nparts = {{{parts}}}\n'
    )
    (tmp_path / "stock.toml").write_text(text)
    stock = lithodes.read_stock(tmp_path)
    each = {case[:3]: one for case, one in fitted.items()}
    advice = summed_advice({name: one.result.advice for name, one in each.items()}, None)
    apart = Assessed(stock, replace(each["eag"].result, advice=advice), parts=each)
    together = with_management(apart, cap_on="sum")

    def dead(tac):
        return sum(
            one.tac / steps(one)["Retained share"] + steps(one)["Other fleets' dead catch"]
            for one in tac.parts
        )

    fits, capped_apart = set_tac(together, {}), set_tac(apart, {})
    assert capped_apart.tac < fits.tac == fits.uncapped_tac
    assert fits.tac_lb / 1e6 == pytest.approx(3.392 + 1.280, abs=1e-3)
    assert "area_above_its_share" in [one.code for one in fits.parts[1].findings]
    cut = set_tac(together, {"rate": 0.5})
    # GMACS: 0.75 x (2,394.350 + 764.648).
    assert dead(cut) == pytest.approx(2369.25, rel=1e-5)
    east, west = (one.tac / one.uncapped_tac for one in cut.parts)
    assert east == pytest.approx(west)
    assert east < 1
    assert not cut.serious_findings
    free = {name: with_management(one, cap_at_abc=False) for name, one in each.items()}
    over = set_tac(replace(together, parts=free), {"rate": 0.5})
    assert [one.code for one in over.serious_findings] == ["tac_above_abc"]
    assert sum("may set less" in note for note in cut.notes) == 1


@needs_shared
def test_st_matthews_mean_starts_in_1978():
    assessed = assess_stock(lithodes.read_stock(SHARED / "smbkc-2024"), None, fit=True)
    found = steps(set_tac(assessed, {}))
    assert found["Mature males"] == pytest.approx(1_164_682, rel=1e-4)
    assert found["Mean mature males"] == pytest.approx(3_073_831, rel=1e-4)
    assert found["Ratio to the mean"] == pytest.approx(0.3789, abs=1e-4)
    as_gmacs = steps(set_tac(assessed, {"reference_years": [1982, 2012]}))
    assert as_gmacs["Ratio to the mean"] > found["Ratio to the mean"]


@needs_shared
@pytest.mark.slow
def test_bristol_bays_legal_males_are_from_135_mm_everywhere():
    case = SHARED / "bbrkc-2025"
    assessed = assess_stock(lithodes.read_stock(case), as_starts(case / "gmacs.par"), fit=False)
    result = assessed.result
    males = result.table("numbers_at_size").where(sex="male", year=2024).rows
    (legal,) = result.table("abundance").where(crab="legal males", year=2024).cells("value")
    assert legal == pytest.approx(sum(row["value"] for row in males if row["size"] > 135))
    assert "from 135 mm" in result.table("legal_biomass").about
    assert set_tac(assessed, {}).tac_lb / 1e6 == pytest.approx(8.35, abs=0.005)
    assert set_tac(assessed, {"survey": "NMFS_Trawl"}).tac_lb / 1e6 == pytest.approx(
        5.93, abs=0.005
    )


@pytest.mark.parametrize(
    ("fault", "mended", "message"),
    [
        ({"reference_years": [1985, 2017]}, {"reference_years": [2000, 2002]}, "1985 to 2017"),
        ({"rate": 20}, {"rate": 0.2}, "rate: should be less than or equal to 1"),
        ({"type": "not_installed"}, STRATEGY, "no harvest_strategy 'not_installed'"),
    ],
)
def test_a_setting_that_only_the_tac_needs_does_not_stop_an_assessment(fault, mended, message):
    stock = small_stock({"management": {"strategy": STRATEGY | fault}})
    result = lithodes.assess(stock, fit=False)
    assert result.advice.ofl == lithodes.assess(small_stock(), fit=False).advice.ofl
    assert "tac_setting_unusable" in [one.code for one in result.findings]
    with pytest.raises(InputError, match=message):
        lithodes.tac(stock, fit=False)
    assert lithodes.tac(stock, strategy=mended, fit=False).tac > 0


def test_every_tac_says_what_is_unconfirmed_and_that_less_may_be_set(monkeypatch):
    def notes():
        return lithodes.tac(small_stock(), strategy=STRATEGY, fit=False).notes

    assert "unconfirmed: the whole of 5 AAC 34.917" in notes()[0]
    assert "may set less" in notes()[1]
    monkeypatch.setattr(StMatthew, "tac", lambda self, abundance, sheet: 1.0)
    assert "unconfirmed: the whole rule" in notes()[0]


@needs_shared
def test_a_scenario_keeps_its_bases_strategy_and_doubts_an_unchecked_label(tmp_path):
    (tmp_path / "stock.toml").write_text(f'format = 1\nbase = "{SHARED / "wag-2025"}"\n')
    assert lithodes.tac(tmp_path).strategy == "aleutian_west"
    closed = lithodes.tac(lithodes.read_stock(SHARED / "nsrkc-2024", biomass_unit="lb"))
    assert "rest on the label 'lb'" in closed.warnings[-2]
    assert "closed" in closed.warnings[-1]
