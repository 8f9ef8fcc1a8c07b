import json
from dataclasses import asdict

import numpy as np
import pytest
from tests.support.refits import quick_stock, two_minima, with_settings

import lithodes
from lithodes import maths
from lithodes.diagnostics.jitter.runs import scattered
from lithodes.errors import InputError
from lithodes.fitting.batches import random_for
from lithodes.kinds import Prior


@pytest.mark.slow
def test_a_better_minimum_is_found_stated_first_and_usable_as_a_start(tmp_path):
    stock = two_minima(start=1.0)
    result = lithodes.jitter(stock, runs=20, sd=1.0, workers=2)
    better, base = result.minima[:2]
    # 20 (0.5184 - 0.8928 - 0.288) against 20 (0.25 - 0.62 + 0.24).
    assert better.above_base == pytest.approx(-13.248 + 2.6, abs=1e-6)
    assert (better.is_base, base.is_base, base.above_base) == (False, True, 0)
    assert better.differs_most[0] == "parameters.well"
    assert (better.ofl, base.b_msy, base.mmb) == pytest.approx(
        (result.base.advice.ofl, result.base.advice.b_msy, result.base.mmb[-1].value), rel=1e-5
    )
    assert [one.count for one in result.minima] == [
        sum(run.minimum == at for run in result.runs) for at in range(1, len(result.minima) + 1)
    ]
    assert result.found_better
    assert result.warnings[0].startswith("THE BASE FIT IS NOT THE BEST.")
    assert [one.code for one in result.serious_findings] == ["better_minimum"]

    (tmp_path / "best.json").write_text(json.dumps(asdict(result)))
    again = lithodes.jitter(stock, runs=3, start=tmp_path / "best.json", workers=1)
    assert again.base.objective == pytest.approx(better.objective, abs=1e-8)
    assert not again.found_better
    assert (again.minima[0].is_base, again.minima[0].count, again.warnings) == (True, 3, ())


@pytest.mark.slow
def test_a_searchs_moves_reach_a_minimum_that_a_narrow_scatter_misses():
    narrow, moved = (
        lithodes.jitter(two_minima(start=1.0), runs=30, sd=0.01, moves=moves, workers=1)
        for moves in (False, True)
    )
    assert not narrow.found_better
    assert "does not show that there is none" in narrow.caution
    assert moved.minima[0].above_base == pytest.approx(-13.248 + 2.6, abs=1e-6)
    assert (moved.found_better, moved.caution) == (True, "")


class Dip(Prior):
    """Level but for one dip, at zero."""

    name = "dip"

    def negative_log_density(self, value, bounds):
        return -5 * maths.exp(-50 * value**2)


@pytest.mark.slow
def test_a_plateau_is_not_a_minimum():
    dip = {"start": 0.05, "bounds": [-30, 30], "prior": Dip()}
    stock = with_settings(quick_stock(), {"parameters": {"dip": dip}})
    result = lithodes.jitter(stock, runs=6, sd=0.5, workers=1)
    stuck = [one for one in result.runs if one.objective > result.base.objective + 4]
    assert stuck
    assert {(one.flat_in, one.minimum) for one in stuck} == {(("parameters.dip",), None)}
    assert [one.is_base for one in result.minima] == [True]
    assert "plateaus" in [one.code for one in result.findings]


@pytest.mark.slow
def test_a_run_depends_on_its_seed_and_number_alone():
    one = lithodes.jitter(quick_stock(), runs=6, seed=5, workers=1)
    assert one == lithodes.jitter(quick_stock(), runs=6, seed=5, workers=2)
    assert one.runs[:3] == lithodes.jitter(quick_stock(), runs=3, seed=5, workers=1).runs
    assert one.runs[:3] != lithodes.jitter(quick_stock(), runs=3, seed=6, workers=1).runs


def test_starts_scatter_as_stated_and_stay_inside_their_bounds():
    x = np.array([0.0, 1.0, 2.0])
    lower, upper = np.array([-12, 1, -np.inf]), np.array([12, 2, np.inf])
    starts = np.array([scattered(x, lower, upper, 0.1, random_for(0, run)) for run in range(2000)])
    assert starts[:, [0, 2]].std(axis=0) == pytest.approx([0.1 * 12 / 4, 0.1 * 40 / 4], rel=0.05)
    wide = np.array([scattered(x, lower, upper, 2, random_for(0, run)) for run in range(200)])
    assert ((wide >= lower) & (wide < upper)).all()
    assert wide[:, 1].max() > 1.5


@pytest.mark.parametrize("options", [{"runs": 0}, {"runs": 10_001}, {"sd": 0}, {"seed": -1}])
def test_options_out_of_range_are_refused(options):
    with pytest.raises(InputError, match=f"jitter, {next(iter(options))}: should be"):
        lithodes.jitter("aigkc-east", **options)
