"""Wherever a user spells a name, a slip is refused with the name that was meant."""

import re
import shutil
from pathlib import Path

import pytest

import lithodes
from lithodes.spelling import nearest

SMALL = Path(__file__).parents[2] / "examples/small-stock"


def meaning(name):
    return pytest.raises(lithodes.InputError, match=re.escape(f"did you mean {name}?"))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("pto", "pot"), ("POT", "pot"), ("fixed-gear", "fixed_gear"), ("survey", None), ("pot", None)],
)
def test_only_a_near_name_is_suggested(typed, meant):
    assert nearest(typed, ["trawl", "pot", "fixed_gear"]) == meant


@pytest.mark.parametrize(
    ("file", "right", "wrong", "meant"),
    [
        ("stock.toml", "format =", "fromat =", "format"),
        ("stock.toml", 'type = "length_based"', 'tpye = "length_based"', "type"),
        ("stock.toml", '"length_based"', '"length-based"', "length_based"),
        ("stock.toml", "[population]", "[populaton]", "population"),
        ("stock.toml", "handling_mortality", "handling_mortalty", "handling_mortality"),
        ("stock.toml", "share_of_m = 0.25", "share_of_M = 0.25", "share_of_m"),
        ("stock.toml", "bounds = [90, 150]", "bound = [90, 150]", "bounds"),
        ("stock.toml", "size_95 =", "size95 =", "size_95"),
        ("stock.toml", 'type = "logistic_95"', 'typ = "logistic_95"', "type"),
        ("stock.toml", '"logistic_95"', '"logistic95"', "logistic_95"),
        ("stock.toml", '"at_start"', '"at_strat"', "at_start"),
        ("stock.toml", '"thousands"', '"thousand"', "thousands"),
        ("stock.toml", 'molt_after = "spring"', 'molt_after = "sprng"', "spring"),
        ("stock.toml", '["pot"]', '["pots"]', "pot"),
        ("stock.toml", "weight = 1000", "wieght = 1000", "weight"),
        ("stock.toml", "pot.f_deviations", "pot.f_deviation", "fleets.pot.f_deviations"),
        ("stock.toml", '"sizes", ', '"size", ', "sizes"),
        ("catch.csv", "landed", "landde", "landed"),
        ("catch.csv", "observed", "obsreved", "observed"),
    ],
)
def test_a_slip_in_a_stock(tmp_path, file, right, wrong, meant):
    stock = shutil.copytree(SMALL, tmp_path / "stock")
    text = (stock / file).read_text()
    assert right in text
    (stock / file).write_text(text.replace(right, wrong, 1))
    with meaning(meant):
        lithodes.assess(stock, fit=False)


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("recruitment.log_mean.strat = 7", "start"),
        ('recruitment.log_mean.prior = { type = "normal", mean = 6, ssd = 1 }', "sd"),
        ("recruitment.log_mean.blocks = [{ years = [2010, 2012], start = 6, act = 1 }]", "acts"),
        ('recruitment.log_sd = { same_as = "recruitment.logmean" }', "recruitment.log_mean"),
        ("fleets.poot.handling_mortality = 0.3", "pot"),
        ("indices.survy.weight = 2", "survey"),
        ("catch.lnded.weight = 2", "landed"),
        ('fleets.survey.within = "pto"', "pot"),
        ('remove = ["indices.survy"]', "indices.survey"),
        ('remvoe = ["indices.survey"]', "remove"),
        ('colums.catch.observed = "tonnes"', "columns"),
        ('columns.cacth.observed = "tonnes"', "catch"),
        ('fallback = { type = "survey_smoother", index = "survey", smoother.zero = 1 }', "zeros"),
    ],
)
def test_a_slip_in_a_scenario(tmp_path, line, meant):
    (tmp_path / "stock.toml").write_text(f"format = 1\nbase = '{SMALL}'\n{line}\n")
    with meaning(meant):
        lithodes.assess(tmp_path, fit=False)


@pytest.mark.parametrize(
    ("line", "meant"), [('bsae = "pigkc"', "base"), ('base = "aigkc-est"', "aigkc-east")]
)
def test_a_slip_in_the_base(tmp_path, line, meant):
    (tmp_path / "stock.toml").write_text(f"format = 1\n{line}\n")
    with meaning(meant):
        lithodes.read_stock(tmp_path)


@pytest.mark.parametrize(
    ("call", "meant"),
    [
        (lambda: lithodes.read_stock("pigkc_tier5"), "pigkc-tier5"),
        (lambda: lithodes.read_stock(SMALL.with_name("smal-stock")), SMALL),
        (lambda: lithodes.read_stock(SMALL, data={"indexes": SMALL / "indices.csv"}), "indices"),
        (lambda: lithodes.assess(SMALL, search="ful"), "full"),
        (lambda: lithodes.tac(SMALL, strategy={"treshold": 0.3}), "threshold"),
        (lambda: lithodes.tac("aigkc", strategy={"esat.rate": 0.1}), "east"),
        (lambda: lithodes.smooth(SMALL / "indices.csv", lastyear=2020), "last_year"),
        (lambda: lithodes.standardize(SMALL / "catch.csv", count="a", efort="b"), "effort"),
    ],
)
def test_a_slip_in_an_argument(call, meant):
    with meaning(meant):
        call()


@pytest.mark.parametrize(
    ("base", "rates"),
    [("pibkc", "removals.handling_mortality"), ("pigkc-tier5", "bycatch.groundfish.mortality")],
)
def test_a_misspelt_rate_that_would_change_nothing_is_doubted(tmp_path, base, rates):
    def doubts(gear):
        (tmp_path / "stock.toml").write_text(f'format = 1\nbase = "{base}"\n{rates}.{gear} = 0.5\n')
        found = lithodes.check(tmp_path).findings
        return [one.message for one in found if one.code == "name_without_rows"]

    if base == "pigkc-tier5":
        (tmp_path / "bycatch.csv").write_text("year,fishery,bycatch\n1994,trawl,1\n")
    assert doubts("trawl") == []
    assert [one.rpartition("; ")[2] for one in doubts("trawel")] == ["did you mean trawl?"]


def test_a_slip_among_starting_values(tmp_path):
    start = tmp_path / "start.csv"
    start.write_text("name,value\nrecruitment.logmean,6\n")
    with meaning("recruitment.log_mean"):
        lithodes.assess(SMALL, start=start, fit=False)
    start.write_text("name,value\nrecruitment.logmean,6\nfleets.pot.selectivity.size_50,120\n")
    said = lithodes.assess(SMALL, start=start, fit=False).warnings
    assert any(one.endswith("logmean; did you mean recruitment.log_mean?") for one in said)
