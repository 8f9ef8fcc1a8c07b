"""An assessment, a TAC, a season and a projection in the terminal."""

from dataclasses import replace

import pytest
from tests.support.refits import two_minima
from tests.support.stocks import small_stock

import lithodes
from lithodes.management.season.results import Fishery, Progress, Season
from lithodes.results import Finding
from lithodes_services.cli.views.assessment import show_assessment
from lithodes_services.cli.views.management import show_projection, show_season, show_tac

FINDINGS = tuple(Finding(one, one, f"It is {one}.") for one in ("note", "doubt", "serious"))


def found(result):
    return replace(result, findings=FINDINGS, warnings=())


def assessment():
    return found(lithodes.assess(small_stock()))


def tac():
    strategy = {"type": "st_matthew", "reference_years": [2000, 2002]}
    return found(lithodes.tac(small_stock(), strategy=strategy))


def projection():
    return found(lithodes.project(small_stock(), years=1, paths=10, draws=0))


def season():
    progress = Progress("2003-01-31", 1000.0, 250.0, 0.25, 750.0, 10.0, "2003-04-16")
    return found(Season((Fishery("Area", 2002, progress, (), ()),), assessment(), tac()))


@pytest.mark.parametrize(
    ("show", "make", "first_number"),
    [
        (show_assessment, assessment, "OFL"),
        (show_tac, tac, "TAC for 2003"),
        (show_projection, projection, "B_MSY"),
        (show_season, season, "250 lb landed"),
    ],
)
def test_a_serious_finding_is_above_the_numbers_and_others_below(show, make, first_number, capsys):
    show(make())
    order = ("SERIOUS: It is serious.", first_number, "Warning: It is doubt.", "Note: It is note.")
    assert sorted(order, key=capsys.readouterr().out.index) == list(order)


def test_the_search_is_stated_and_other_minima_are_listed(capsys):
    result = lithodes.assess(two_minima(start=1.0), search="full")
    show_assessment(result)
    lines = capsys.readouterr().out.splitlines()
    assert f"Search: {result.search.statement}" in lines
    assert any("+10.65" in line and "parameters.well" in line for line in lines)


def test_an_abc_that_cannot_be_worked_out_is_said_to_be_unknown(capsys):
    result = assessment()
    show_assessment(replace(result, advice=replace(result.advice, abc=None)))
    assert ["ABC", "unknown", "t"] in map(str.split, capsys.readouterr().out.splitlines())
