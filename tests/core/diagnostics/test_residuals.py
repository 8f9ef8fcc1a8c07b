"""Residuals are standard normal under the model that made the data, and not under another."""

import json
from dataclasses import asdict, replace
from types import SimpleNamespace

import numpy as np
import pandas
import pytest
from scipy import stats
from tests.support.sampled_stock import (
    dirichlet,
    dirichlet_multinomial,
    multinomial,
    sampled_draft,
    survey_sizes,
)
from tests.support.surveys import REFERENCE, needs_reference

import lithodes
from lithodes.diagnostics.residuals.api import summary
from lithodes.diagnostics.residuals.sequential import (
    _binomial,
    count_residuals,
    dirichlet_residuals,
    whole_counts,
)
from lithodes.kinds import CompositionLikelihood, SeriesLikelihood

# A sharp peak with long thin tails, as a real composition has.
SHARES = stats.norm.pdf(np.linspace(-3.5, 3.5, 20))
SHARES /= SHARES.sum()


class Fixed:
    """Puts every randomized residual at one place within its step."""

    def __init__(self, place):
        self.place = place

    def random(self, size=None):
        return self.place if size is None else np.full(size, self.place)


def normality(values):
    values = np.asarray(values, dtype=float)
    return stats.kstest(values[np.isfinite(values)], "norm").pvalue


def of(result, table):
    return next(one for one in result.series if one.table == table)


def ahead(result, table):
    return [one.one_step_ahead for one in of(result, table).residuals]


def at_truth(*design, **options):
    return lithodes.residuals(sampled_draft(*design, **options).validated(), fit=False)


def test_a_multinomial_by_hand():
    # 1 of 3 at a chance of 1/2 spans 1/8 to 4/8. Then 2 of 2 at 3/5 spans 0.64 to 1.
    found = count_residuals(np.array([1.0, 2, 0]), np.array([0.5, 0.3, 0.2]), None, Fixed(0.25))
    assert stats.norm.cdf(found[:2]) == pytest.approx([1 / 8 + 3 / 32, 0.64 + 0.09])
    assert np.isnan(found[2])


def test_a_dirichlet_multinomial_against_scipy():
    found = count_residuals(np.array([7.0, 2, 11]), np.array([0.5, 0.3, 0.2]), 4.0, Fixed(0.5))
    steps = stats.betabinom.cdf([[6, 1], [7, 2]], [20, 13], [2.0, 1.2], [2.0, 0.8])
    assert stats.norm.cdf(found[:2]) == pytest.approx(steps.mean(axis=0))


def test_a_dirichlet_by_hand():
    # Beta(1, 2) has the distribution 1 - (1 - x)^2, and Beta(1, 1) is uniform.
    found = dirichlet_residuals(np.array([0.2, 0.6, 0.2]), np.full(3, 1 / 3), 3.0, 0.1, Fixed(0.5))
    assert stats.norm.cdf(found[:2]) == pytest.approx([0.36, 0.75])


@pytest.mark.parametrize(("count", "concentration"), [(3, None), (400, None), (5, 2.0), (400, 30)])
def test_sparse_counts_give_independent_standard_normals(count, concentration):
    random = np.random.default_rng(2)
    draw = dirichlet_multinomial(count, concentration) if concentration else multinomial(count)
    found = np.array(
        [count_residuals(draw(random, SHARES), SHARES, concentration, random) for _ in range(600)]
    )
    assert normality(found) > 0.01
    products = (found[:, 1:] * found[:, :-1]).ravel()
    assert np.nanmean(products) == pytest.approx(0, abs=0.04)


def test_a_dirichlet_whose_small_shares_were_written_as_zero():
    random = np.random.default_rng(3)
    observed = random.dirichlet(30 * SHARES, 600).round(6)
    assert (observed == 0).mean() > 0.1
    found = [dirichlet_residuals(one / one.sum(), SHARES, 30.0, 1e-6, random) for one in observed]
    assert normality(found) > 0.01


def test_rounding_keeps_whole_counts_and_the_mean_of_others():
    random = np.random.default_rng(4)
    whole = np.array([3.0, 0, 11, 7])
    assert (whole_counts(whole / 21 * 21, Fixed(0.0)) == whole).all()
    counts = np.array([0.1, 0.0, 2.45, 7.2, 0.3])
    rounded = np.array([whole_counts(counts, random) for _ in range(4000)])
    assert rounded.mean(axis=0) == pytest.approx(counts, abs=0.03)
    assert set(rounded.sum(axis=1)) == {10, 11}


@pytest.mark.parametrize("size", [12.5, 47.3, 310.8])
def test_counts_that_are_not_whole_are_nearly_standard_normal(size):
    """Many crab, worth only `size`: proportions with a multinomial's covariance and no steps."""
    random = np.random.default_rng(5)
    observed = random.dirichlet((size - 1) * SHARES, 600)
    found = np.array([count_residuals(size * one, SHARES, None, random) for one in observed])
    assert np.nanmean(found) == pytest.approx(0, abs=0.06)
    assert np.nanstd(found) == pytest.approx(1, abs=0.06)


def test_an_impossible_observation_is_large_and_finite():
    found = count_residuals(np.array([900.0, 100]), np.array([1e-8, 1 - 1e-8]), None, Fixed(0.5))
    assert 30 < found[0] < 40


TRUE_MODELS = {
    "multinomial": (multinomial(60), 60, {}),
    "factor and multiplier": (
        multinomial(30),
        120,
        {
            "sample_size_factor": 0.5,
            "likelihood": {"type": "multinomial", "log_multiplier": np.log(0.5)},
        },
    ),
    "robust normal": (multinomial(60), 60, {"likelihood": "robust_normal"}),
    "compressed tails": (multinomial(12), 12, {"tail_compression": 0.2}),
    "dirichlet": (dirichlet(40), 40, {"likelihood": "dirichlet"}),
    "dirichlet-multinomial": (
        dirichlet_multinomial(100, 20),
        100,
        {"likelihood": {"type": "dirichlet_multinomial", "log_theta": np.log(0.2)}},
    ),
}


@pytest.mark.parametrize("name", TRUE_MODELS)
def test_joined_compositions_under_the_true_model(name):
    draw, size, settings = TRUE_MODELS[name]
    result = at_truth(draw, size, survey_sizes(**settings), samples=12)
    series = of(result, "compositions")
    assert normality(ahead(result, "compositions")) > 0.01
    assert series.one_step_ahead.sdnr == pytest.approx(1, abs=0.06)
    assert series.pearson.sdnr == pytest.approx(1, abs=0.06)
    assert {one.part for one in series.residuals} == {"male", "female"}
    assert not series.assumed


def test_catches_indices_and_tags_under_the_true_model():
    results = [at_truth(multinomial(60), 60, seed=seed) for seed in range(12)]
    for table in ("catch", "indices", "tags"):
        found = [value for result in results for value in ahead(result, table)]
        assert normality(found) > 0.01, table
        assert summary(found).sdnr == pytest.approx(1, abs=0.1), table


GROWTH = {"type": "table", "rows": [[0.4, 0.5, 0.1], [0, 0.4, 0.6], [0, 0, 1]]}
WRONG_MODELS = {
    "overdispersion": ("compositions", dirichlet_multinomial(60, 15), {}),
    "selectivity": (
        "compositions",
        multinomial(60),
        {"fleets": {"trawl": {"selectivity": {"values": [0.25, 0.8, 1.0]}}}},
    ),
    "catchability": ("indices", multinomial(60), {"indices": {"survey": {"catchability": 0.3}}}),
    "fishing": ("catch", multinomial(60), {"fleets": {"pot": {"fishing": {"log_mean_f": -1.5}}}}),
    "growth": ("tags", multinomial(60), {"male": {"growth": GROWTH}}),
}


@pytest.mark.parametrize("name", WRONG_MODELS)
def test_a_wrong_model_shows(name):
    table, draw, changes = WRONG_MODELS[name]
    result = at_truth(draw, 60, changes, samples=3)
    assert normality(ahead(result, table)) < 1e-4
    assert any(table in one for one in result.warnings if one.startswith("The residuals are"))


def test_the_seed_decides_only_the_randomized_residuals():
    stock = sampled_draft(multinomial(60), 60).validated()
    first, again, other = (lithodes.residuals(stock, seed=seed, fit=False) for seed in (1, 1, 2))
    assert first == again
    assert ahead(first, "compositions") != ahead(other, "compositions")
    assert of(first, "compositions").pearson == of(other, "compositions").pearson
    assert json.dumps(asdict(first), allow_nan=False)


def test_the_sdnr_interval_against_a_chi_squared_table():
    found = summary([*range(11), None])
    assert (found.count, found.mean, found.sdnr) == pytest.approx((11, 5, 11**0.5))
    assert (found.expected_lower**2, found.expected_upper**2) == pytest.approx(
        (0.3247, 2.0483), abs=1e-4
    )


class OwnSizes(CompositionLikelihood):
    name = "own_sizes"

    def negative_log(self, observed, predicted, sample_size):
        return sample_size * (observed[0] - predicted[0]) ** 2


class OwnIndex(SeriesLikelihood):
    name = "own_index"

    def negative_log(self, observed, predicted, log_variance):
        return (observed[0] - predicted[0]) ** 2


def test_a_plugin_that_states_no_distribution_gets_the_usual_one_and_a_warning():
    stock = sampled_draft(multinomial(60), 60).validated()
    own = {
        table: {"survey": getattr(stock.settings, table)["survey"].model_copy(update=update)}
        for table, update in (
            ("compositions", {"likelihood": OwnSizes()}),
            ("indices", {"likelihood": OwnIndex()}),
        )
    }
    changed = replace(stock, settings=stock.settings.model_copy(update=own))
    usual, result = (lithodes.residuals(one, fit=False) for one in (stock, changed))
    for table in own:
        assert of(result, table).assumed
        assert ahead(result, table) == pytest.approx(ahead(usual, table))
    expected = "indices.survey (lognormal), compositions.survey (multinomial)"
    assert any(expected in one for one in result.warnings)


@pytest.mark.slow
def test_a_known_catch_has_a_fit_and_no_residuals():
    result = lithodes.residuals("nsrkc", fit=False)
    assert result.base.simulated
    assert {one.table for one in result.series} == {"indices", "compositions", "tags"}
    assert {one.input_cv for series in result.fits.catches for one in series.values} == {None}
    assert not any("no residuals" in one for one in result.warnings)


@pytest.mark.parametrize(
    ("stock", "options", "problem"),
    [
        ("aigkc", {}, "aigkc-east, aigkc-west"),
        ("pigkc-tier5", {}, "length-based"),
        ("nsrkc", {"seed": -1}, "seed"),
    ],
)
def test_refusals(stock, options, problem):
    with pytest.raises(lithodes.InputError, match=problem):
        lithodes.residuals(stock, **options)


@pytest.mark.parametrize("trials", [1, 7, 200, 20_000])
@pytest.mark.parametrize("chance", [1e-9, 0.03, 0.5, 1.0])
def test_binomial_chances_agree_with_scipy_far_into_the_tails(trials, chance):
    counts, known = np.unique(np.linspace(0, trials, 40).round()), stats.binom(trials, chance)
    found = _binomial(counts, np.full(len(counts), trials), np.full(len(counts), chance))
    expected = known.cdf(counts - 1), known.pmf(counts), known.sf(counts)
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-290)


@needs_reference
@pytest.mark.parametrize(
    "file",
    [
        "real-haddock-ages/multinomial.csv",
        "real-haddock-ages/dirichlet_multinomial.csv",
        "sim-crab/pot.csv",
        "sim-crab/survey.csv",
    ],
)
def test_a_residual_lies_between_the_chances_that_r_gives(file):
    for _, rows in pandas.read_csv(REFERENCE / "osa-residuals" / file).groupby("year"):
        concentration = None if rows.concentration.isna().all() else rows.concentration.iloc[0]
        for bound, draw in (("lower", 0.0), ("upper", 1.0)):
            at_the_end = SimpleNamespace(random=lambda n=0, draw=draw: np.full(n, draw) if n else 0)
            counts, shares = rows.observed.to_numpy(float), rows.predicted.to_numpy()
            chances = stats.norm.cdf(count_residuals(counts, shares, concentration, at_the_end))
            assert chances == pytest.approx(rows[bound].to_numpy(), abs=1e-9, nan_ok=True)
