"""Every case that R has answered, from the raw table. The tolerances are those suggested there."""

import pytest
from tests.support.cpue import REFERENCE, needs_reference, reference_json, reference_rows, values

from lithodes.records.cpue.api import clean_cpue, standardize
from lithodes.records.cpue.lookups import block_weights, code_map

pytestmark = [needs_reference, pytest.mark.slow]

TICKETS = "sim-fish-tickets"
COLUMNS = {
    "real-golden-king-crab-trawl": {"count": "crab", "effort": "area_swept_km2"},
    "real-sablefish-longline": {"count": "sablefish", "effort": "hooks"},
    "sim-pot-lifts": {"count": "legal_males"},
    TICKETS: {"count": "crab", "effort": "effort"},
}
PERIODS = ("1977-1993", "1994-2007", "2008-2023")


def cases(model):
    by_period = [] if model == "year_block" else [(TICKETS, f"{model}_{one}") for one in PERIODS]
    every = [(folder, model) for folder in COLUMNS if folder != TICKETS] + by_period
    return pytest.mark.parametrize(("folder", "name"), every)


def cleaning(folder):
    if folder == "sim-pot-lifts":
        return [code_map(REFERENCE / folder / "gear_codes.csv")]
    if folder != TICKETS:
        return []
    amounts = ["effort", "crab", "pounds"]
    return [
        {"type": "sum_lines", "by": ["ticket", "vessel", "permit", "stat_area"], "sum": amounts},
        {"type": "drop_empty", "columns": amounts},
        code_map(REFERENCE / folder / "stat_areas.csv"),
        {"type": "week_of_year", "date": "landing_date"},
        {"type": "censor", "years": [1977, 1993], "least_years": 3},
        {"type": "censor", "years": [1994, 2023], "least_years": 6, "least_deliveries": 6},
    ]


def run(folder, name, **options):
    expected = reference_json(f"{folder}/{name}.json")
    result = standardize(
        REFERENCE / folder / "data.csv",
        **COLUMNS[folder],
        cleaning=cleaning(folder),
        years=name[-9:].split("-") if folder == TICKETS else None,
        terms=expected["candidates"],
        **options,
    )
    assert result.converged
    assert result.rows_fitted == expected["n"]
    knots = {one.term: one.knots for one in result.splines}
    for term, theirs in expected["spline_knots"].items():
        low, high = theirs["boundary"]
        assert knots[term] == pytest.approx([low, *theirs["interior"], high])
    return result, expected


def assert_index(result, folder, name, **theirs_by_ours):
    rows = reference_rows(f"{folder}/{name}_index.csv")
    shared = {"year": "year", "value": "index", "se": "se", "lower": "lower", "upper": "upper"}
    for ours, theirs in (shared | theirs_by_ours).items():
        assert values(result, ours) == pytest.approx([float(row[theirs]) for row in rows], rel=1e-4)


def assert_path(result, criterion, path):
    steps = [one for one in result.path if one.criterion == criterion]
    assert [one.change for one in steps] == [one["step"] or "start" for one in path]
    scores = [one[criterion.lower()] for one in path]
    assert [one.value for one in steps] == pytest.approx(scores, abs=0.01)


def assert_two_stages(result, expected):
    final = expected["final"]
    assert [term.replace(":", "_") for term in result.terms] == final["terms"]
    assert result.coefficients == final["n_coef"]
    assert result.aic == pytest.approx(final["aic"], abs=0.01)
    # Theta's SE is checked against statsmodels instead: R takes it one Newton step short of theta.
    for field in ("theta", "deviance", "pearson_dispersion"):
        assert getattr(result, field) == pytest.approx(final[field], rel=1e-4), field
    assert result.deviance_explained == pytest.approx(final["r2"], rel=1e-4)
    assert_path(result, "CAIC", expected["stage1"]["path"])
    second = [one for one in result.path if one.criterion == "R2" and one.tried]
    for ours, theirs in zip(second, expected["stage2"]["path"], strict=True):
        gains = {trial.change[2:]: trial.value - ours.value for trial in ours.tried}
        assert gains == pytest.approx(theirs["gain"], abs=1e-6)


@cases("lognormal")
def test_lognormal(folder, name):
    result, expected = run(folder, name, family="lognormal")
    assert list(result.terms) == expected["selected"]
    assert result.sigma == pytest.approx(expected["sigma"], rel=1e-4)
    assert_path(result, "AIC", expected["path"])
    extra = {"relative_to_first_se": "coef_se", "year_only": "year_only_index"}
    assert_index(result, folder, name, nominal="nominal_index", rows="n", **extra)


@cases("negbin")
def test_negative_binomial(folder, name):
    result, expected = run(folder, name, family="negbin")
    assert_two_stages(result, expected)
    assert_index(result, folder, name, nominal="nominal_index", relative_to_first_se="coef_se")


@cases("year_block")
def test_year_by_block(folder, name):
    result, expected = run(folder, name, index=block_weights(REFERENCE / folder / "blocks.csv"))
    assert_two_stages(result, expected)
    assert_index(result, folder, name, bias_corrected="index_bias_corrected")
    for ours, theirs in zip(
        result.cells, reference_rows(f"{folder}/{name}_cells.csv"), strict=True
    ):
        assert (str(ours.year), ours.block) == (theirs["year"], theirs["block"])
        assert ours.filled == (theirs["filled"] == "1")
        assert ours.coefficient == pytest.approx(float(theirs["coef"]), abs=1e-4)


def test_fish_tickets_are_cleaned_to_the_same_rows():
    result = clean_cpue(REFERENCE / TICKETS / "data.csv", cleaning=cleaning(TICKETS))
    counts = reference_json(f"{TICKETS}/cleaning.json")
    left = {one.step: one.rows_left for one in result.dropped}
    assert left["sum_lines"] == counts["after_summing"]
    assert left["drop_empty"] == counts["after_dropping_zero_or_missing"]
    assert not result.warnings
    words, numbers = ("vessel", "area"), ("ticket", "year", "week", "effort", "crab")
    ours = zip(*(result.columns[name] for name in words + numbers), strict=True)
    assert sorted(ours) == sorted(
        (*(row[name] for name in words), *(float(row[name]) for name in numbers))
        for row in reference_rows(f"{TICKETS}/cleaned.csv")
        if row["kept"] == "1"
    )
