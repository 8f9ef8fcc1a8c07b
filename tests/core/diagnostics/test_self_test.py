import math

import numpy as np
import pytest
from tests.support.refits import Q, draft, quick_stock, simulated, with_settings

import lithodes
from lithodes.diagnostics.self_test.api import recovery
from lithodes.diagnostics.self_test.simulated_fits import SimulatedFitter
from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator

TAGS = [
    {"fleet": "pot", "year": 2003, "release_size": 90, "recapture_size": 110}
    | {"years_at_liberty": years, "count": 6}
    for years in (1, 2)
]


def test_bias_and_coverage_by_hand():
    pairs = np.array([[9, 1], [12, 1], [15, math.nan], [math.nan, math.nan]])
    found = recovery("ofl", 2020, 10.0, list(pairs))
    assert (found.runs, found.bias, found.relative_bias, found.sd, found.median) == (
        3,
        2,
        0.2,
        3,
        12,
    )
    assert found.bias_se == pytest.approx(math.sqrt(3))
    assert (found.intervals, found.coverage, found.mean_se) == (2, 0.5, 1)
    assert recovery("ofl", 2020, 10.0, []).coverage is None
    fixed = recovery("f_msy", 2020, 0.2, [np.array([0.2, 0.0])] * 50)
    assert (fixed.bias, fixed.sd) == (0, 0)


@pytest.mark.parametrize(("compression", "is_reused"), [(None, True), (0.2, False)])
def test_a_refit_is_the_assessment_of_its_simulated_stock(compression, is_reused):
    changes = {"compositions": {"survey": {"tail_compression": compression}}}
    stock = simulated(changes, tags=TAGS)
    fitter = SimulatedFitter(stock, Model(stock).space.start, seed=1)
    assert fitter.reuses_graph == is_reused
    fitter(1)
    ours, theirs = fitter(2), lithodes.assess(fitter.stock(2))
    assert theirs.simulated
    assert ours.refit.objective == pytest.approx(theirs.objective, abs=1e-8)
    assert ours.advice[:, -1] == pytest.approx([theirs.advice.ofl, theirs.advice.ofl_se], rel=1e-5)
    assert ours.mmb[1] == pytest.approx([one.se for one in theirs.mmb], rel=1e-4)
    assert ours.parameters[1] == pytest.approx([one.se for one in theirs.parameters], rel=1e-4)


@pytest.mark.slow
def test_a_model_without_penalties_is_unbiased_and_its_intervals_cover():
    changes = {"recruitment": {"deviations": {"fixed": True}}, "penalties": []}
    changes["fleets"] = {"pot": {"fishing": {"deviations": {"fixed": True}}}}
    result = lithodes.simulate(simulated(changes), runs=200, workers=2)
    assert result.simulated
    assert result.simulated_tables == ("catch", "indices", "compositions")
    assert result.warnings == (
        "Simulated data, not advice. Drawn anew: catch, indices, compositions.",
    )
    named = {one.name: one for one in (*result.quantities, *result.parameters)}
    assert named["ofl"].truth == result.base.advice.ofl
    for name in ("mmb", "b_msy", "ofl", Q):
        one = named[name]
        assert abs(one.bias) < 3 * one.bias_se
        # Three standard errors of a share of 200, and of a standard deviation from 200.
        assert one.coverage == pytest.approx(0.95, abs=0.046)
        assert one.mean_se == pytest.approx(one.sd, rel=0.15)


@pytest.mark.slow
def test_weights_that_overstate_the_data_show_as_poor_coverage():
    heavy = {"survey": {"weight": 25}}
    changes = {"indices": heavy, "compositions": heavy, "catch": {"landed": {"weight": 25}}}
    result = lithodes.simulate(with_settings(quick_stock(), changes), runs=30, workers=1)
    assert result.quantities[0].coverage < 0.7
    assert any("of the 95% intervals of mmb" in one for one in result.warnings)
    assert result.warnings[-1].endswith("catch.landed, indices.survey, compositions.survey.")


@pytest.mark.parametrize(
    ("likelihood", "effective_size"),
    [
        ({"type": "multinomial", "log_multiplier": math.log(0.25)}, 50),
        ({"type": "dirichlet", "log_multiplier": math.log(0.25)}, 51),
        # N (1 + theta N) / (N + theta N), from Thorson et al. 2017.
        ({"type": "dirichlet_multinomial", "log_theta": math.log(0.1)}, 200 * 21 / 220),
    ],
)
def test_sizes_vary_as_their_likelihood_says(likelihood, effective_size):
    model = Model(draft({"compositions": {"survey": {"likelihood": likelihood}}}).validated())
    simulator = Simulator(model, model.space.start, np.random.default_rng(0))
    counts = np.array([[row.by_size for row in simulator.compositions()] for _ in range(300)])
    shares = counts / counts.sum(axis=2, keepdims=True)
    mean = shares.mean(axis=0)
    found = (mean * (1 - mean)).sum() / shares.var(axis=0, ddof=1).sum()
    assert found == pytest.approx(effective_size, rel=0.06)
