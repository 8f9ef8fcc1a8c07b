"""Reweighting finds what samples are truly worth, and its printed settings repeat its fit."""

import tomllib
from pathlib import Path

import pytest
from tests.support.gmacs import SHARED, copy_case, needs_shared
from tests.support.sampled_stock import (
    dirichlet_multinomial,
    multinomial,
    sampled_draft,
    survey_sizes,
)
from tests.support.stocks import small_stock

import lithodes
from lithodes.diagnostics.base_fit import fit_base
from lithodes.diagnostics.reweighting.api import reweight_fitted
from lithodes.diagnostics.reweighting.results import ReweightSettings
from lithodes.stocks.scenarios import overridden

pytestmark = pytest.mark.slow

MORTALITY = {"female": {"natural_mortality": {"rate": {"start": 0.4, "bounds": [0.05, 2]}}}}
THETA = {"type": "dirichlet_multinomial", "log_theta": {"start": 0, "bounds": [-5, 5]}}


def overstated(samples=2, **settings):
    """Samples of 200 that are worth 200 x 51 / 250, which is a weight of 0.204."""
    changes = MORTALITY | survey_sizes(**settings)
    return sampled_draft(dirichlet_multinomial(200, 50), 200, changes, samples)


@pytest.mark.parametrize("method", ["francis", "harmonic_mean", "dirichlet_multinomial"])
def test_the_true_weight_is_found_and_the_printed_settings_give_the_fit(method):
    draft = overstated(samples=10, sample_size_factor=0.7)
    result = lithodes.reweight(draft.validated(), method=method)
    (weight,) = result.weights
    assert result.converged
    # Two standard errors of a variance from 300 samples are 16%.
    assert (weight.base_weight, weight.weight) == pytest.approx((0.7, 0.204), rel=0.16)
    assert weight.mean_effective_sample_size == pytest.approx(200 * weight.weight)
    assert not result.gmacs_control
    assert not result.warnings
    again = lithodes.assess(
        overridden(draft, tomllib.loads(result.stock_toml), draft.place).validated()
    )
    for one, fit in ((result.rounds[0], result.base), (result.rounds[-1], again)):
        figures = (fit.objective, fit.mmb[-1].value, fit.advice.ofl)
        assert (one.objective, one.mmb, one.ofl) == pytest.approx(figures, rel=1e-6)
    assert result.reweighted.objective == pytest.approx(again.objective)


def test_a_fixed_multiplier_counts_toward_the_weight():
    halving = {"type": "multinomial", "log_multiplier": -0.6931471805599453}
    plain, halved = (
        lithodes.reweight(overstated(**one).validated()).weights[0]
        for one in ({}, {"likelihood": halving})
    )
    assert halved.weight == pytest.approx(plain.weight, rel=0.003)
    assert halved.sample_size_factor == pytest.approx(2 * plain.weight, rel=0.003)


def test_the_unbiased_variance_gives_a_lower_weight():
    stock = overstated(samples=1).validated()
    gmacs, unbiased = (
        lithodes.reweight(stock, method=one).rounds[0].weights[0].suggested
        for one in ("francis", "francis_unbiased")
    )
    assert unbiased == pytest.approx(gmacs * (29 / 30) ** 2)


def test_the_base_model_is_left_as_it_was():
    fitted = fit_base(overstated().validated(), None)
    stages = []
    reweight_fitted(fitted, ReweightSettings(), lambda *one: stages.append(one))
    assert fitted.model.objective(fitted.fit.point.x)[0] == fitted.result.objective
    assert stages[-1][1] == stages[-1][2]


def test_a_weight_above_one_is_flagged_and_can_be_capped():
    stock = sampled_draft(multinomial(400), 100, MORTALITY).validated()
    assert any("above the input" in one for one in lithodes.reweight(stock).warnings)
    capped = lithodes.reweight(stock, max_weight=1.5)
    assert capped.converged
    assert capped.weights[0].weight == pytest.approx(1.5)
    overdispersed = lithodes.reweight(stock, method="dirichlet_multinomial")
    assert any("cannot raise" in one for one in overdispersed.warnings)


@pytest.mark.parametrize(
    ("settings", "why"),
    [({"likelihood": THETA}, "its own weight"), ({"weight": 0}, "switched off")],
)
def test_a_series_that_cannot_be_tuned_is_left_and_named(settings, why):
    result = lithodes.reweight(overstated(**settings).validated())
    assert not result.weights[0].reweighted
    assert result.reweighted == result.base
    assert any(why in one for one in result.warnings)


@needs_shared
def test_the_authors_tuned_weights_are_found_from_one(tmp_path):
    """At the lambdas in the control file of eag-2024, GMACS suggests the same ones again."""
    folder = with_lambdas("eag-2024", "1 1", tmp_path)
    result = lithodes.reweight(folder)
    assert result.converged
    assert [one.weight for one in result.weights] == pytest.approx([0.2091, 0.4433], rel=0.005)
    assert result.reweighted.advice.ofl == pytest.approx(2821.5, rel=0.001)


def with_lambdas(case, line, tmp_path):
    folder = copy_case(case, tmp_path / case)
    (control,) = Path(folder).glob("*.ctl")
    lines = control.read_text(encoding="latin-1").split("\n")
    (at,) = (at for at, one in enumerate(lines) if "lambda for effective" in one.lower())
    lines[at] = line
    control.write_text("\n".join(lines), encoding="latin-1")
    return folder


@needs_shared
def test_the_control_line_of_joined_series_gives_the_fit_and_unsettled_weights_say_so(tmp_path):
    case, names = SHARED / "nsrkc-2024", ["ADFG_Trawl_total", "Summer_Com_total"]
    result = lithodes.reweight(case, series=names, max_rounds=1, start=case / "gmacs.par")
    assert not result.converged
    assert "had not settled" in result.warnings[0]
    assert {one.series for one in result.weights if one.weight != 1} == set(names)
    again = lithodes.assess(with_lambdas("nsrkc-2024", result.gmacs_control, tmp_path))
    assert again.objective == pytest.approx(result.reweighted.objective, abs=1e-4)


@needs_shared
def test_a_second_minimum_under_the_new_settings_is_reported(tmp_path):
    result = lithodes.reweight(SHARED / "smbkc-2024", method="dirichlet_multinomial")
    lithodes.import_gmacs(SHARED / "smbkc-2024", tmp_path / "base")
    (tmp_path / "stock.toml").write_text(f'format = 1\nbase = "base"\n{result.stock_toml}')
    fresh = lithodes.assess(tmp_path, search="none")
    assert fresh.converged
    assert fresh.objective > result.reweighted.objective + 1
    assert any(f"an OFL of {fresh.advice.ofl:.6g}" in one for one in result.warnings)


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"method": "fransis"}, "method"),
        ({"series": ["nets"]}, "not one of the stock's compositions: trawl"),
        ({"max_rounds": 10_000}, "max_rounds"),
        ({"tolerance": 0}, "tolerance"),
        ({"method": "dirichlet_multinomial", "max_weight": 1}, "max_weight"),
    ],
)
def test_bad_options_are_refused(options, problem):
    with pytest.raises(lithodes.InputError, match=problem):
        lithodes.reweight("nsrkc", **options)


def test_a_stock_with_no_compositions_is_refused():
    with pytest.raises(lithodes.InputError, match="no size compositions"):
        lithodes.reweight(small_stock())
