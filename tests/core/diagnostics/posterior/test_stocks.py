"""MCMC of the small stock, whose posterior is known or is near the delta method's."""

import numpy as np
import pytest
from scipy import optimize
from tests.support.stocks import small_stock

import lithodes
from lithodes import InputError
from lithodes.assessment.length_based import fit_length_based
from lithodes.diagnostics.posterior.priors import (
    doubts_about_priors,
    negative_log_posterior,
    notes_on_priors,
)
from lithodes.fitting.batches import Batch, Failure

QUICK = {"chains": 2, "draws": 50, "warmup": 50, "paths": 20, "workers": 1}
INFORMED = {
    "recruitment": {
        "log_mean": {"start": 6.2, "prior": {"type": "normal", "mean": 6.2, "sd": 0.05}},
        "log_sd": float(np.log(0.1)),
    },
}


def with_idle(**parameter):
    """A parameter that nothing but its prior and bounds can tell."""
    index = {
        "fleet": "pot",
        "season": "fishery",
        "measure": "numbers",
        "catchability": 1,
        "weight": 0,
    }
    stock = dict(INFORMED)
    stock["indices"] = {"unused": index | {"catchability": parameter}}
    return small_stock(stock, indices=[{"series": "unused", "year": 2001, "observed": 1, "cv": 1}])


@pytest.fixture(scope="module")
def posterior():
    prior = {"type": "lognormal", "median": 0.1, "log_sd": 0.8}
    stock = with_idle(start=0.1, log=True, prior=prior)
    return lithodes.mcmc(
        stock, chains=2, draws=1000, parameter_draws=True, workers=1, years=2, paths=2000
    )


@pytest.mark.slow
def test_a_well_informed_stock_is_near_the_delta_method(posterior):
    base, advice = posterior.base.advice, posterior.advice
    assert posterior.mixed
    pairs = [
        *((getattr(advice, n), getattr(base, f"{n}_se")) for n in ("ofl", "b_msy", "status")),
        (posterior.mmb[-1].distribution, posterior.base.mmb[-1].se),
    ]
    for found, error in pairs:
        assert found.median == pytest.approx(found.estimate, abs=0.2 * error)
        assert found.sd == pytest.approx(error, rel=0.1)
    assert np.mean(np.array(advice.ofl.draws) < advice.max_abc) == pytest.approx(0.49, abs=1e-3)
    assert advice.abc == pytest.approx(0.75 * advice.ofl.median)
    assert advice.p_overfished == 0


@pytest.mark.slow
def test_a_stated_prior_on_a_logged_parameter_is_what_is_sampled(posterior):
    """Without the Jacobian its logarithm would be lower by 0.64."""
    logs = np.log(next(one for one in posterior.parameters if "unused" in one.name).draws)
    assert (logs.mean(), logs.std()) == pytest.approx((np.log(0.1), 0.8), abs=0.08)


@pytest.mark.slow
def test_the_projection_starts_from_the_draws(posterior):
    """Recruits come after mating, so the first year under the rule is each draw's own advice."""
    first, mmb = posterior.projection.years[0], posterior.advice.mmb
    assert (first.mmb.q05, first.mmb.q95) == pytest.approx((mmb.q05, mmb.q95), rel=1e-5)
    assert first.dead.median == pytest.approx(posterior.advice.ofl.median, rel=1e-4)


@pytest.mark.slow
def test_a_stock_at_its_msst_has_an_even_chance_of_being_overfished():
    """Heavier fishing lowers the last MMB until, at the estimates, it is half of the first."""
    rule = {"type": "tier4", "b_msy_years": [2000, 2000]}

    def stock(log_f):
        fleets = {"pot": {"fishing": {"log_mean_f": log_f, "deviations": {"fixed": True}}}}
        changes = {"fleets": fleets, "advice": {"rule": rule}, "catch": {"landed": {"weight": 0}}}
        mean = {"start": 5, "prior": {"type": "normal", "mean": 5, "sd": 0.05}}
        return small_stock(changes | {"recruitment": INFORMED["recruitment"] | {"log_mean": mean}})

    def margin(log_f):
        result = lithodes.assess(stock(log_f))
        return result.mmb[-1].value - result.advice.msst

    at_msst = stock(optimize.brentq(margin, -3, 2, xtol=1e-4))
    result = lithodes.mcmc(at_msst, chains=2, draws=400, warmup=100, years=0, workers=1)
    assert result.advice.p_overfished == pytest.approx(0.5, abs=0.1)
    assert result.projection is None


@pytest.mark.slow
def test_the_seed_alone_decides_the_result():
    stock, reports = small_stock(INFORMED), []
    one = lithodes.mcmc(stock, **QUICK, progress=lambda *report: reports.append(report))
    assert [chain.failure for chain in one.chains] == ["", ""]
    assert lithodes.mcmc(stock, **QUICK | {"workers": 2}) == one
    assert lithodes.mcmc(stock, **QUICK, seed=1).advice.ofl.draws != one.advice.ofl.draws
    assert one.advice.ofl.draws[:50] != one.advice.ofl.draws[50:]
    total = 2 * (QUICK["warmup"] + QUICK["draws"])
    done = [done for stage, done, of in reports if (stage, of) == ("Draws", total)]
    assert done == sorted(done)
    assert {0, 10, 20, total} <= set(done)
    assert not one.mixed
    assert one.warnings[0].startswith("THE CHAINS HAVE NOT MIXED")
    assert one.projection.warnings[0] == one.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("lost", [{2}, {1, 2, 3}], ids=["one", "all"])
def test_a_failed_chain_does_not_lose_the_others(monkeypatch, lost):
    run = Batch.run

    def losing(batch, tasks, *rest):
        kept = iter(run(batch, [one for one in tasks if one not in lost], *rest))
        return [Failure("out of memory") if one in lost else next(kept) for one in tasks]

    monkeypatch.setattr(Batch, "run", losing)
    result = lithodes.mcmc(small_stock(INFORMED), **QUICK | {"chains": 3})
    assert {one.chain for one in result.chains if one.failure == "out of memory"} == lost
    assert result.draws == 50 * (3 - len(lost))
    assert len(result.advice.ofl.draws if result.advice else ()) == result.draws
    assert any(one.startswith(f"{len(lost)} of 3 chains failed") for one in result.warnings)


def doubts(stock):
    fitted = fit_length_based(stock, None, True)
    return " ".join(one.message for one in doubts_about_priors(fitted.model, fitted.fit))


def test_an_improper_posterior_is_named():
    assert "IMPROPER" in doubts(with_idle(start=0.1, log=True, bounds=[0, 1]))
    bounded = doubts(with_idle(start=0.1, log=True, bounds=[0.01, 1]))
    assert bounded.startswith("The data do not identify these")
    assert doubts(small_stock(INFORMED)) == ""


def test_a_likelihood_that_levels_off_is_improper_though_its_minimum_is_sharp():
    def stock(**prior):
        extra_cv = {"start": 0.3, "log": True, "bounds": [0, 5], **prior}
        index = {
            "fleet": "pot",
            "season": "fishery",
            "measure": "numbers",
            "catchability": 1,
            "extra_cv": extra_cv,
        }
        rows = [{"series": "cpue", "year": 2001, "observed": 500, "cv": 0.3}]
        return small_stock(INFORMED | {"indices": {"cpue": index}}, indices=rows)

    assert "indices.cpue.extra_cv" in doubts(stock()).partition("IMPROPER")[2]
    assert doubts(stock(prior="uniform")) == ""


def test_a_logged_parameter_with_no_prior_is_flat_in_its_logarithm():
    fitted = fit_length_based(with_idle(start=0.1, log=True, bounds=[0.01, 1]), None, True)
    model, x = fitted.model, fitted.fit.point.x
    assert negative_log_posterior(model)(x)[0] == model.objective(x)[0]
    assert "1/value: indices.unused.catchability" in notes_on_priors(model)[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"chains": 1}, "chains"),
        ({"chains": 8, "draws": 50_000}, "100,000 draws"),
        ({"target_accept": 1}, "target_accept"),
        ({"seed": -1}, "seed"),
        ({"years": -1}, "years"),
        ({"f": 0.2, "years": 0}, "at least one year"),
        ({"f": 0.2, "catch": 5}, "does not go with"),
        ({"workers": 0}, "workers"),
        ({"recruitment": {"type": "resample", "years": [1900, 1901]}}, "must lie within"),
    ],
)
def test_bad_options_are_refused_before_any_sampling(options, words):
    def progress(stage, *_):
        assert stage == "Base fit", "it began"

    with pytest.raises(InputError, match=words):
        lithodes.mcmc(small_stock(), progress=progress, **options)


@pytest.mark.parametrize(("stock", "words"), [("aigkc", "aigkc-east"), ("pigkc", "assess")])
def test_other_kinds_of_stock_are_told_what_to_run(stock, words):
    with pytest.raises(InputError, match=words):
        lithodes.mcmc(stock)
