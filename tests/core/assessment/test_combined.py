import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import small_draft

import lithodes
from lithodes import Advice, InputError
from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.combined.pooling import pooled_advice
from lithodes.assessment.combined.sums import summed_advice
from lithodes.stocks.stock_folder import write_folder
from lithodes_plugins.control_rules import Tier3

STRATEGY = {"strategy": {"type": "st_matthew", "reference_years": [2000, 2002], "threshold": 0}}
BOTH = {"management": STRATEGY, "recruitment": {"log_mean": 6.0}}


def combined(folder, east, west, combine="summed"):
    folder.mkdir(exist_ok=True)
    (folder / "stock.toml").write_text(
        f'format = 1\ntype = "combined"\ntitle = "Both"\nunits.biomass = "t"\n'
        f'combine = "{combine}"\nparts = {{ east = "{east}", west = "{west}" }}\n'
    )
    return folder


def two_small(folder, combine="summed", west=None):
    write_folder(small_draft(BOTH), folder / "a")
    smaller = {"initial": {"log_numbers": {"male": np.log([900, 900, 700]).tolist()}}}
    write_folder(small_draft({**BOTH, **smaller, **(west or {})}), folder / "b")
    return combined(folder, "a", "b", combine)


def test_the_published_2023_areas_add_up_to_the_published_stock():
    def area(tier, b_msy, mmb, ofl):
        return Advice(2023, tier, ofl, 0.75 * ofl, b_msy=b_msy, msst=b_msy / 2, mmb=mmb)

    east, west = area("3a", 6.68206, 7.49393, 2.939008), area("3b", 4.98184, 4.57482, 1.243453)
    whole = summed_advice({"east": east, "west": west}, Tier3())
    found = (whole.ofl, whole.abc, whole.mmb, whole.msst)
    assert found == pytest.approx((4.182, 3.137, 12.069, 5.832), abs=5e-4)
    assert (whole.tier, round(whole.status, 4)) == ("3a", 1.0347)


@needs_shared
def test_the_2025_areas_summed_and_pooled(tmp_path):
    areas = SHARED / "eag-2025", SHARED / "wag-2025"
    summed = lithodes.assess(combined(tmp_path, *areas))
    assert (summed.advice.ofl, summed.advice.abc) == pytest.approx((3159.00, 2369.25), abs=0.02)
    pooled = lithodes.assess(combined(tmp_path, *areas, "pooled"))
    assert (pooled.advice.tier, pooled.advice.status) == ("3b", pytest.approx(0.927995, abs=2e-6))
    f_ofl = [part.advice.f_ofl for part in pooled.parts]
    assert f_ofl == pytest.approx([0.474010, 0.473256], abs=2e-6)
    assert pooled.advice.ofl == pytest.approx(sum(part.advice.ofl for part in pooled.parts))


def test_the_pooled_standard_error_is_that_of_finite_differences(tmp_path):
    parts = assess_stock(lithodes.read_stock(two_small(tmp_path)), None, fit=True).parts
    fitted = {name: part.fitted for name, part in parts.items()}

    def ofl_after(name, step):
        fit = fitted[name].fit
        moved = replace(fit, point=replace(fit.point, x=fit.point.x + step))
        each, _ = pooled_advice(fitted | {name: replace(fitted[name], fit=moved)})
        return sum(one.ofl for one in each.values())

    slopes = [
        (ofl_after(name, 1e-4 * step) - ofl_after(name, -1e-4 * step)) / 2e-4
        for name, part in fitted.items()
        for step in part.fit.spread.T
    ]
    each, error = pooled_advice(fitted)
    assert {one.tier for one in each.values()} == {"4b"}
    assert error == pytest.approx(np.linalg.norm(slopes), rel=1e-4)


def test_a_result_restarts_its_parts(tmp_path):
    folder = two_small(tmp_path)
    first = lithodes.assess(folder)
    (tmp_path / "first.json").write_text(json.dumps(asdict(first)))
    again = lithodes.assess(folder, start=tmp_path / "first.json", fit=False)
    assert again.converged
    assert again.advice.ofl == pytest.approx(first.advice.ofl)


def test_tacs_and_projections_add_up(tmp_path):
    folder = two_small(tmp_path)
    whole, parts = lithodes.tac(folder), [lithodes.tac(folder / name) for name in "ab"]
    assert whole.tac == pytest.approx(parts[0].tac + parts[1].tac)
    assert whole.tac > 0
    future = lithodes.project(folder, years=2, paths=20)
    assert future.years[1].mmb.mean == pytest.approx(
        sum(one.years[1].mmb.mean for one in future.parts)
    )


def test_one_simulated_part_makes_the_whole_a_demonstration(tmp_path):
    assert lithodes.assess(two_small(tmp_path, west={"simulated": ["catch"]})).simulated


@pytest.mark.parametrize(
    ("west", "combine", "message"),
    [
        ({"units": {"biomass": "lb"}}, "summed", "its biomass is in lb, not t"),
        ({"population": {"years": [2000, 2003]}}, "summed", "east for 2003, west for 2004"),
        ({"remove": ["advice"]}, "pooled", "needs length-based parts"),
    ],
)
def test_parts_that_do_not_add_up_are_refused(tmp_path, west, combine, message):
    with pytest.raises(InputError, match=message):
        lithodes.assess(two_small(tmp_path, combine, west))


def test_each_part_takes_its_own_changes_to_the_strategy(tmp_path):
    folder = two_small(tmp_path)
    before, after = (lithodes.tac(folder, strategy=one) for one in ({}, {"west.rate": 0.05}))
    ratios = [
        new.uncapped_tac / old.uncapped_tac
        for old, new in zip(before.parts, after.parts, strict=True)
    ]
    assert ratios == pytest.approx([1, 0.5])
    with pytest.raises(InputError, match="each part has its own"):
        lithodes.tac(folder, strategy="aleutian_west")


def test_what_the_whole_would_ignore_is_refused(tmp_path):
    folder = two_small(tmp_path / "stock")
    for name in ("east", "WAG"):
        (tmp_path / "data" / name).mkdir(parents=True)
        (tmp_path / "data" / name / "catch.csv").write_text("series,year,observed\nlanded,2000,9\n")
    with pytest.raises(InputError, match=r"WAG/catch\.csv: the stock reads no such file"):
        lithodes.read_stock(folder, data=tmp_path / "data")
    with (folder / "stock.toml").open("a") as file:
        file.write("management.reserved_catch = 5\n")
    with pytest.raises(InputError, match="reserved_catch: each part has its own TAC"):
        lithodes.read_stock(folder)
    with pytest.raises(InputError, match="named twice"):
        lithodes.read_stock(combined(folder, "a", "./a"))
