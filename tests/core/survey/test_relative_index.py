"""Against rema's model written out as one normal density, with the walk integrated by algebra."""

import numpy as np
import pandas
import pytest
from scipy import optimize
from tests.support.processes import lithodes_json

import lithodes
from lithodes import InputError

YEARS, STRATA = range(2000, 2016), ("east", "west")


def simulated():
    random = np.random.default_rng(7)
    walks = 6 + np.cumsum(random.normal(0, [0.15, 0.35], (len(YEARS), 2)), axis=0)

    def seen(years, name, log_q):
        cvs = random.uniform(0.1, 0.3, walks.shape)
        values = np.exp(walks + log_q + random.normal(0, cvs))
        return pandas.DataFrame(
            {"year": year, "stratum": stratum, name: values[y, s], "cv": cvs[y, s]}
            for y, year in enumerate(YEARS)
            for s, stratum in enumerate(STRATA)
            if year in years
        )

    return seen(YEARS[2:-2:3], "biomass_t", 0), seen(YEARS, "index", np.array([-4, -3.5]))


SURVEY, INDEX = simulated()


def joint(sigma_of, q_of, theta):
    """The marginal negative log-likelihood, and the mode and covariance of all log biomasses."""
    size, rows = 2 * len(YEARS), []
    for table, name in ((SURVEY, "biomass_t"), (INDEX, "index")):
        for one in table.to_dict("records"):
            s = STRATA.index(one["stratum"])
            log_q = theta[q_of[s]] if name == "index" else 0
            cell = np.eye(size)[s * len(YEARS) + YEARS.index(one["year"])]
            rows.append((cell, np.log(one[name]) - log_q, np.sqrt(np.log1p(one["cv"] ** 2))))
    for at in range(size):
        if at % len(YEARS):
            step = np.eye(size)[at] - np.eye(size)[at - 1]
            rows.append((step, 0, np.exp(theta[sigma_of[at // len(YEARS)]])))
    design, values, sds = map(np.array, zip(*rows, strict=True))
    design, values = design / sds[:, None], values / sds
    covariance = np.linalg.inv(design.T @ design)
    mode = covariance @ design.T @ values
    at_mode = np.sum((values - design @ mode) ** 2) / 2 + np.log(sds * np.sqrt(2 * np.pi)).sum()
    return at_mode - np.linalg.slogdet(2 * np.pi * covariance)[1] / 2, mode, covariance


@pytest.mark.parametrize(
    ("sigma", "catchability", "sigma_of", "q_of"),
    [("by-stratum", "by-stratum", (0, 1), (2, 3)), ("shared", "shared", (0, 0), (1, 1))],
)
def test_the_fit_and_its_errors_are_those_of_the_joint_density(sigma, catchability, sigma_of, q_of):
    def at(theta):
        return joint(sigma_of, q_of, theta)

    start = [-1.5] * (sigma_of[1] + 1) + [-4.0] * (q_of[1] - sigma_of[1])
    best = optimize.minimize(lambda theta: at(theta)[0], start, method="BFGS", jac="3-point")
    theta, steps = best.x, 1e-3 * np.eye(len(start))
    curvature = [
        [sum(i * j * at(theta + i * a + j * b)[0] for i in (1, -1) for j in (1, -1)) for a in steps]
        for b in steps
    ] / np.float64(4e-6)
    slopes = np.array([at(theta + a)[1] - at(theta - a)[1] for a in steps]).T / 2e-3
    _, mode, covariance = at(theta)
    errors = np.sqrt(np.diag(covariance + slopes @ np.linalg.inv(curvature) @ slopes.T))

    result = lithodes.smooth(SURVEY, relative_index=INDEX, sigma=sigma, catchability=catchability)
    years = [one for stratum in result.strata for one in stratum.biomass]
    assert result.converged
    assert result.objective == pytest.approx(best.fun, abs=1e-7)
    assert [one.value for one in years] == pytest.approx(np.exp(mode), rel=1e-5)
    assert [one.log_se for one in years] == pytest.approx(errors, rel=1e-4)
    assert [one.sigma or result.sigma for one in result.strata] == pytest.approx(
        np.exp(theta[list(sigma_of)]), rel=1e-4
    )
    last = result.relative_index[-1]
    assert last.catchability == pytest.approx(np.exp(theta[q_of[1]]), rel=1e-5)
    assert last.predicted == pytest.approx(np.exp(theta[q_of[1]] + mode[-1]), rel=1e-5)


def test_the_unit_of_the_index_and_its_spellings_do_not_matter():
    other = INDEX.assign(
        stratum=INDEX.stratum.str.upper(), cpue=1e6 * INDEX["index"], index=range(32)
    )
    first, second = (lithodes.smooth(SURVEY, relative_index=one) for one in (INDEX, other))
    assert second.biomass[-1].value == pytest.approx(first.biomass[-1].value, rel=1e-6)


@pytest.mark.parametrize(
    ("index", "words"),
    [
        (INDEX[INDEX.stratum == "east"].drop(columns="stratum"), "add up their surveys first"),
        (INDEX.drop(columns="cv"), "cv"),
        (INDEX.assign(index=0), "no logarithm"),
    ],
)
def test_an_index_that_cannot_be_used_is_refused(index, words):
    with pytest.raises(InputError, match=words):
        lithodes.smooth(SURVEY, relative_index=index)


@pytest.mark.slow
def test_a_stock_and_the_command_smooth_the_same_two_tables(tmp_path):
    (stock := tmp_path / "stock").mkdir()
    SURVEY.to_csv(survey := stock / "survey.csv", index=False)
    INDEX.assign(simulated=True).to_csv(index := stock / "relative_index.csv", index=False)
    (stock / "stock.toml").write_text(
        'format = 1\ntype = "survey_smoother"\ntitle = "Simulated"\nunits.biomass = "t"\n'
        '[advice]\nnatural_mortality = 0.18\nabc = { type = "buffer", buffer = 0.25 }\n'
    )
    page = tmp_path / "page.html"
    smoothed = lithodes_json("smooth", survey, "--relative-index", index, "--report", page)
    result = lithodes.assess(stock)
    assert [one.value for one in result.mmb] == pytest.approx(
        [one["value"] for one in smoothed["biomass"]]
    )
    assert result.simulated
    assert result.advice.year == YEARS[-1] + 1
    assert "the smoothed biomass on its scale" in page.read_text()


@pytest.mark.parametrize(("times", "said"), [(1, []), (1000, [("serious", "west", 2015)])])
def test_a_value_in_another_unit_is_named(times, said):
    slipped = INDEX.copy()
    slipped.loc[len(INDEX) - 1, "index"] *= times
    findings = lithodes.smooth(SURVEY, relative_index=slipped).findings
    assert [(one.severity, one.series, one.year) for one in findings] == said
