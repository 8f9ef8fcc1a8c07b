"""What a person must see beside the numbers, and what must not bury them."""

import lithodes
from lithodes_services.cli.views.assessment import show_assessment
from lithodes_services.cli.views.posterior import _how_well_mixed


def shown(stock, capsys):
    show_assessment(lithodes.assess(stock))
    return capsys.readouterr().out


def test_an_ofl_from_assumed_terms_says_so_above_it(capsys):
    assert "assumed values" in shown("wairkc", capsys).partition("Advice for")[0]


def test_a_long_survey_and_empty_likelihoods_do_not_bury_the_steps(capsys):
    text = shown("pibkc", capsys)
    assert text.count("Survey MMB, ") == 5
    assert "1 parameter, " in text
    assert "tagging" not in text


def test_the_parameters_that_mixed_least_start_with_those_that_the_verdict_names():
    cases = [(None, None), (1.3, 900), (1.02, 50), (1.0, 20), (1.005, 300)]
    rows = [{"r_hat": r_hat, "ess_bulk": size, "ess_tail": size} for r_hat, size in cases]
    assert sorted(rows[2:] + rows[:2], key=_how_well_mixed) == rows
