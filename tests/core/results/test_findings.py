from dataclasses import replace

import pytest

import lithodes
from lithodes.results import Case, Finding, about_cases


def test_a_misspelt_severity_is_refused():
    with pytest.raises(ValueError, match="not 'Serious'"):
        Finding("code", "Serious", "A message.")


def test_cases_are_placed_as_far_as_they_share_a_place():
    cases = [Case(f"pot in {year}", "catch", "pot", year) for year in (2001, 2002, 2001)]
    assert about_cases("odd", "doubt", "Odd", cases) == [
        Finding("odd", "doubt", "Odd: pot in 2001, pot in 2002.", "catch", "pot", None)
    ]
    assert about_cases("odd", "doubt", "Odd", []) == []
    (many,) = about_cases("odd", "note", "Odd", "abcdefghij")
    assert many.message == "Odd: a, b, c, d, e, f, g, h and 2 more."


def test_warnings_are_the_findings_sentences_and_a_bare_one_is_a_doubt():
    grave = Finding("grave", "serious", "Grave.", "catch", "pot", 2001)
    result = replace(lithodes.assess("pigkc-tier5"), findings=(grave, grave), warnings=("Bare.",))
    assert result.warnings == ("Grave.", "Bare.")
    assert result.findings == (grave, Finding("unclassified", "doubt", "Bare."))
    assert result.serious_findings == (grave,)
    assert result.table("findings").rows[0] == vars(grave)


def test_a_stock_is_given_warnings_as_in_the_first_release():
    stock = lithodes.read_stock("pigkc-tier5")
    rebuilt = type(stock)(stock.settings, stock.tables, stock.place, stock.parts, ("Mine.",))
    assert rebuilt.warnings == replace(stock, warnings=("Mine.",)).warnings == ("Mine.",)
    assert "Mine." in lithodes.assess(rebuilt).warnings
