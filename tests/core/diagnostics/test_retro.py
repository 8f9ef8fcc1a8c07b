import json
from pathlib import Path

import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.refits import quick_stock, with_settings

import lithodes
from lithodes.diagnostics.retro.api import mohns_rho
from lithodes.errors import InputError
from lithodes.results import YearEstimate


def series(*values):
    return [YearEstimate(year, value) for year, value in enumerate(values, start=2000)]


def test_mohns_rho_by_hand():
    base = series(100, 200, 400, 800)
    assert mohns_rho(base, [series(1, 1, 500), series(1, 190)]) == pytest.approx((0.25 - 0.05) / 2)
    assert mohns_rho(base, []) is None
    # A model need not estimate recruitment.
    assert mohns_rho([], [[], []]) is None


@pytest.mark.slow
@needs_shared
def test_the_peels_are_those_of_gmacs():
    result = lithodes.retro(SHARED / "eag-2024", peels=5, workers=2)
    assert not result.warnings
    for theirs in json.loads((SHARED / "eag-2024" / "peels.json").read_text()):
        ours = result.peels[theirs["peel"] - 1]
        assert {one.year: one.value for one in ours.mmb} == pytest.approx(
            {one["year"]: one["value"] for one in theirs["mmb"]}, rel=1e-4
        )
        assert ours.advice.year == ours.recruitment[-1].year + 1 == 2024 - ours.peel


@pytest.mark.slow
@needs_shared
def test_a_peel_keeps_the_next_survey_as_gmacs_does():
    # From GMACS 2.20.22 with -retro 3.
    peel = lithodes.retro(SHARED / "smbkc-2024", peels=3, workers=1).peels[-1]
    assert (peel.last_year, peel.mmb[-1].value) == (2020, pytest.approx(986.3629, rel=1e-5))


@pytest.mark.slow
def test_a_peel_is_the_assessment_of_a_stock_that_was_shortened_by_hand():
    stock = quick_stock()
    result = lithodes.retro(stock, peels=2, workers=2)
    assert result == lithodes.retro(stock, peels=2, workers=1)
    tables = {
        name: tuple(row for row in rows if getattr(row, "year", 0) <= 2009)
        for name, rows in stock.tables.items()
    }
    settings = stock.settings.model_copy(deep=True)
    for node, key, years in (
        (settings.population, "years", (2000, 2009)),
        (settings.recruitment.deviations, "years", (2000, 2008)),
        (settings.advice.rule, "b_msy_years", (2000, 2009)),
    ):
        vars(node)[key] = years
    by_hand = lithodes.assess(type(stock)(settings, tables, stock.place))
    assert result.peels[1].objective == pytest.approx(by_hand.objective, abs=1e-7)
    assert result.peels[1].advice.ofl == pytest.approx(by_hand.advice.ofl, rel=1e-6)
    differences = [
        one.mmb[-1].value / result.base.mmb[-1 - one.peel].value - 1 for one in result.peels
    ]
    assert result.mohns_rho == pytest.approx(sum(differences) / 2)


@pytest.mark.slow
def test_a_peel_that_cannot_be_made_is_reported_and_left_out_of_rho():
    stock = with_settings(quick_stock(), {"recruitment": {"last_is_mean_of": 10}})
    result = lithodes.retro(stock, peels=2, workers=1)
    assert [one.converged for one in result.peels] == [True, False]
    assert "last_is_mean_of" in result.peels[1].failure
    assert result.mohns_rho == result.peels[0].relative_difference
    assert result.warnings[0].startswith("1 of 2 peels failed (2): ")


@pytest.mark.parametrize(
    ("peels", "problem"), [(0, "or equal to 1"), (51, "or equal to 50"), (11, "the most is 10")]
)
def test_peels_that_cannot_be_are_refused(peels, problem):
    with pytest.raises(InputError, match=f"peels: .*{problem}"):
        lithodes.retro(quick_stock(), peels=peels)


@pytest.mark.parametrize("command", ["retro", "jitter", "profile", "simulate"])
def test_other_kinds_of_stock_are_told_what_to_run(command):
    with pytest.raises(InputError, match=f"run {command} on each: aigkc-east, aigkc-west"):
        getattr(lithodes, command)("aigkc")
    with pytest.raises(InputError, match="needs a length-based model"):
        getattr(lithodes, command)("pigkc-tier5")


@pytest.mark.slow
def test_rho_of_a_stock_with_no_survey_after_its_last_year():
    """From separate assessments of copies that were cut by hand at each year."""
    stock = Path(__file__).parents[2] / "faults/retro-keeps-next-survey"
    assert lithodes.retro(stock, peels=5, workers=1).mohns_rho == pytest.approx(0.1779, abs=5e-5)
