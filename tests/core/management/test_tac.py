"""The State's strategies, on published cases, GMACS's numbers and cases worked by hand."""

import numpy as np
import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import small_stock

import lithodes
from lithodes import InputError
from lithodes.assessment.any_model import assess_stock
from lithodes.kinds import Abundance, Census, SizeClasses, Worksheet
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
        ("st_matthew", "1982 to 2012 are not all among the model's"),
        ({**STRATEGY, "rat": 0.1}, "rat: this name is not known"),
        ({**STRATEGY, "legal_size": 200}, "no size class"),
    ],
)
def test_a_strategy_that_does_not_suit_the_stock_is_refused(strategy, message):
    with pytest.raises(InputError, match=message):
        lithodes.tac(small_stock(), strategy=strategy, fit=False)


def test_subsistence_has_its_own_room_under_the_abc():
    advice, result = lithodes.assess("nsrkc").advice, lithodes.tac("nsrkc")
    (subsistence,) = (one.ofl for one in advice.fleets if one.fleet == "subsistence")
    assert subsistence > 0
    assert result.tac / steps(result)["Retained share"] + subsistence == pytest.approx(advice.abc)
    assert [share.holder for share in result.allocation] == ["winter", "CDQ", "summer"]


@needs_shared
def test_a_scenario_keeps_its_bases_strategy_and_doubts_an_unchecked_label(tmp_path):
    (tmp_path / "stock.toml").write_text(f'format = 1\nbase = "{SHARED / "wag-2025"}"\n')
    assert lithodes.tac(tmp_path).strategy == "aleutian_west"
    closed = lithodes.tac(lithodes.read_stock(SHARED / "nsrkc-2024", biomass_unit="lb"))
    assert "rest on the label 'lb'" in closed.warnings[-2]
    assert "closed" in closed.warnings[-1]
