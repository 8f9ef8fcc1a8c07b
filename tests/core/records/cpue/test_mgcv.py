"""Smooths and random effects against mgcv 1.8-41: its stored answers, and some quoted here."""

import json

import numpy as np
import pandas as pd
import pytest
from tests.support.cpue import REFERENCE, grounds, table, values

import lithodes

CASES = REFERENCE.with_name("gam-cpue")
needs_cases = pytest.mark.skipif(
    not CASES.is_dir(), reason="mgcv's answers in ../shared/reference/gam-cpue are not here"
)
fits = pytest.mark.parametrize(
    ("case", "family"),
    [
        ("sim-pots", "negbin"),
        ("sim-pots", "tweedie"),
        ("real-red-king-crab-pots", "negbin"),
        ("real-red-king-crab-pots", "tweedie"),
        ("real-sablefish-sets", "negbin"),
    ],
)


def beside_mgcv(case, family, bases, **options):
    expected = json.loads((CASES / case / f"{family}_{bases}.json").read_text())
    count, terms = expected["formula"].split(" ~ ")
    terms, _, offset = terms.partition(" + offset(log(")
    effort = offset.rstrip(")") or None
    result = lithodes.standardize(
        CASES / case / "data.csv", count=count, effort=effort, family=family, force=terms, **options
    )
    assert result.converged
    assert not result.serious_findings
    return result, expected, pd.read_csv(CASES / case / f"{family}_{bases}_index.csv")


@needs_cases
@fits
def test_exact_bases(case, family):
    knots = lithodes.smooth_knots(CASES / case / "knots.csv")
    result, expected, index = beside_mgcv(case, family, "exact", knots=knots)
    assert values(result) == pytest.approx(index["index"].tolist(), rel=1e-4)
    assert values(result, "se") == pytest.approx(index["se"].tolist(), rel=1e-3)
    spread = "theta" if family == "negbin" else "phi"
    assert getattr(result, spread) == pytest.approx(expected[spread], rel=1e-3)
    assert result.smooths[-1].sd == pytest.approx(expected["vessel_sd"], rel=1e-3)
    assert (result.power or 0) == pytest.approx(expected.get("p", 0), abs=1e-4)
    edf = [one.edf for one in result.smooths]
    assert edf == pytest.approx([*expected["edf"].values()], abs=0.01)
    assert result.coefficients == expected["coefficients"]
    assert result.log_likelihood == pytest.approx(expected["log_likelihood"], abs=0.01)
    explained = 1 - expected["deviance"] / expected["null_deviance"]
    assert result.deviance_explained == pytest.approx(explained, abs=1e-5)


@needs_cases
@fits
def test_default_bases(case, family):
    result, expected, index = beside_mgcv(case, family, "default")
    # Half an SE is allowed to any sound basis. Ours are mgcv's, but for how knots are thinned.
    assert np.all(np.abs(np.log(values(result) / index["index"])) < 0.05 * index["se"])
    assert values(result, "se") == pytest.approx(index["se"].tolist(), rel=0.01)
    shape = expected["theta" if family == "negbin" else "p"]
    assert (result.theta or result.power) == pytest.approx(shape, rel=1e-3)


@needs_cases
def test_the_2025_rule_tries_the_same_models_and_chooses_the_same():
    expected = json.loads((CASES / "sim-pots" / "selection.json").read_text())
    terms = "gear, vessel, s(soak_days, bs = 'cr'), s(depth_fm, bs = 'cr')"
    result = lithodes.standardize(
        CASES / "sim-pots" / "data.csv", count="legal_males", family="tweedie", terms=terms
    )
    assert result.formula == expected["chosen"]
    steps = [one.change for one in result.path]
    assert steps == ["start", *(f"+ {one}" for one in expected["forward"]), "start", "- gear"]
    tried = {result.path[0].r2, *(one.r2 for step in result.path for one in step.tried)}
    assert sorted(tried) == pytest.approx(sorted(one["r2"] for one in expected["models"]), abs=1e-5)
    index = pd.read_csv(CASES / "sim-pots" / "selection_index.csv")
    assert values(result) == pytest.approx(index["index"].tolist(), rel=1e-4)
    assert values(result, "se") == pytest.approx(index["se"].tolist(), rel=1e-3)


@needs_cases
def test_a_power_near_its_bound_is_doubted():
    data = CASES / "real-sablefish-sets" / "data.csv"
    terms = "s(depth_m), s(x_km, y_km), s(vessel, bs = 're')"
    result = lithodes.standardize(
        data, count="sablefish", effort="hooks", family="tweedie", force=terms
    )
    assert result.power == pytest.approx(1.02, abs=0.01)
    assert [one.code for one in result.findings] == ["power_near_bound"]


OF_DELTA = "s(x, y, k = 12) + s(soak) + s(vessel, bs = 're')"


@pytest.mark.parametrize(
    ("options", "index", "se"),
    [
        (
            {"family": "tweedie", "force": "te(x, y, k = c(5, 4)), s(soak), s(vessel, bs = 're')"},
            [1.082511, 1.330394, 0.725391, 1.130988, 0.846364],
            [0.108187, 0.096993, 0.096790, 0.095295, 0.103273],
        ),
        (
            {
                "count": "crab",
                "force": "s(soak, bs = 'cr', k = 6), s(vessel, bs = 're')",
                "index": {"type": "year_block", "weights": {1: 1, 2: 2, 3: 3}},
            },
            [0.969625, 1.221152, 0.711965, 1.380110, 0.859517],
            [0.068209, 0.059471, 0.053940, 0.059383, 0.066641],
        ),
        (
            {"family": "delta_gamma", "force": OF_DELTA},
            [1.091093, 1.232661, 0.681193, 1.160057, 0.940903],
            [0.095850, 0.092916, 0.089663, 0.111406, 0.112780],
        ),
        (
            {"family": "delta_lognormal", "force": OF_DELTA},
            [1.071515, 1.217449, 0.746973, 1.143829, 0.897191],
            [0.092079, 0.089482, 0.086486, 0.107695, 0.108984],
        ),
    ],
    ids=["tensor", "year_block", "delta_gamma", "delta_lognormal"],
)
def test_other_models(options, index, se):
    """The sums over blocks, and the product of a delta model's two GAMs, were taken in R too."""
    result = lithodes.standardize(table(grounds()), **{"count": "kg", "effort": "pots", **options})
    assert values(result) == pytest.approx(index, rel=1e-4)
    assert values(result, "se") == pytest.approx(se, rel=1e-3)
