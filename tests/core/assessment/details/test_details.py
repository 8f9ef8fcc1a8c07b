"""The details of a fit, against hand calculations and GMACS."""

import numpy as np
import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import SETTINGS, TABLES, evaluate, small_stock

import lithodes
from lithodes import InputError
from lithodes.assessment.details.tables import with_details
from lithodes.assessment.length_based import fit_length_based
from lithodes.management.projection.by_f import projections_by_f
from lithodes.stocks.length_based.groups import Group

START, WEIGHT = np.array([1000, 600, 400]), np.array([1.0, 1.5, 2.0])
SELECTED, KEPT = np.array([0.25, 0.5, 1.0]), np.array([0.0, 0.5, 1.0])


def at_start(changes=None, **tables):
    return lithodes.assess(small_stock(changes, **tables), fit=False)


def first_year(result, name, key):
    return {row[key]: row["value"] for row in result.table(name).where(year=2000).rows}


def test_the_first_years_removals_follow_baranov():
    result = at_start()
    total = 0.05 + 0.4 * SELECTED * (KEPT + 0.2 * (1 - KEPT))
    caught = START * 0.4 * SELECTED * -np.expm1(-total) / total
    assert first_year(result, "f", "sex") == {"male": pytest.approx(0.4)}
    dead = {"retained": caught * KEPT @ WEIGHT, "dead discards": 0.2 * caught * (1 - KEPT) @ WEIGHT}
    assert first_year(result, "removals", "fate") == pytest.approx(dead)
    present = {"all males": 2000, "mature males": 1000, "legal males": 400}
    assert first_year(result, "abundance", "crab") == pytest.approx(present)
    landed = caught @ KEPT
    rates = {"legal males": landed / 400, "mature males": landed / 1000}
    assert first_year(result, "exploitation", "crab") == pytest.approx(rates)
    by_size = {97.5: 1000, 112.5: 600, 127.5: 400}
    assert first_year(result, "numbers_at_size", "size") == pytest.approx(by_size)


def test_legal_biomass_weighs_the_legal_males_and_has_their_error():
    # Only the largest class is legal, and its crab weigh 2 kg.
    assert at_start().table("legal_biomass").rows[0]["value"] == pytest.approx(800)
    result = lithodes.assess(small_stock())
    biomass = result.table("legal_biomass")
    legal = result.table("abundance").where(crab="legal males")
    assert biomass.columns["value"].unit == "t"
    assert biomass.rows[-1]["se"] > 0
    for name in ("value", "se"):
        assert biomass.cells(name) == pytest.approx([2 * one for one in legal.cells(name)])


def test_growth_the_rule_and_the_calendar():
    result = at_start()
    # The classes are 15 mm wide.
    assert result.table("growth").where(year=2000).cells("value") == pytest.approx([13.5, 9, 0])
    points = result.table("control_rule").rows
    rule = {round(row["status"], 3): row["share_of_f_msy"] for row in points}
    assert [rule[0.25], rule[0.55], rule[1.5]] == pytest.approx([0, 0.5, 1])
    seasons = [(row["season"], row["fleets"]) for row in result.table("calendar").rows]
    assert seasons == [("fishery", "pot"), ("spring", "")]


def test_a_block_holds_in_its_own_years():
    die_off = {"years": [2001, 2001], "start": 0.8, "fixed": True}
    rate = {"start": 0.2, "fixed": True, "blocks": [die_off]}
    result = at_start({"male": {"natural_mortality": {"rate": rate}}})
    by_year = result.table("natural_mortality").where(size=97.5).cells("value")
    assert by_year == pytest.approx([0.2, 0.8, 0.2])
    assert result.table("mature_male_mortality").cells("value") == pytest.approx([0.2])


def test_each_sex_has_its_own_curves_and_f():
    pot = {"female_selectivity": "flat", "fishing": {"female_log_offset": float(np.log(0.5))}}
    result = at_start(
        {
            "female": SETTINGS["male"],
            "fleets": {"pot": pot},
            "initial": {"log_numbers": {"female": np.log([10, 20, 30]).tolist()}},
        },
        sizes=[row | {"sex": sex} for sex in ("male", "female") for row in TABLES["sizes"]],
    )
    by_sex = result.table("selectivity").where(year=2000).groups("sex")
    curves = {sex: one.cells("value") for sex, one in by_sex.items()}
    assert curves == {"male": [0.25, 0.5, 1.0], "female": [1.0, 1.0, 1.0]}
    assert first_year(result, "f", "sex") == pytest.approx({"male": 0.4, "female": 0.2})
    assert first_year(result, "abundance", "crab")["mature females"] == pytest.approx(50)
    assert result.table("legal_biomass").rows[0]["value"] == pytest.approx(800)


def test_a_result_gives_back_its_fit_and_refuses_another_stock():
    result = lithodes.assess(small_stock())
    # No data see the last year's recruits, so their error is the assumed SD.
    assert result.table("recruitment_deviations").rows[-1]["se"] == pytest.approx(0.5, rel=1e-3)
    other = with_details(result, small_stock({"male": {"natural_mortality": {"rate": 0.3}}}))
    with pytest.raises(InputError, match="not the stock that gave"):
        other.table("f")


def test_an_unfished_future_is_the_survivors_and_f_msy_gives_the_ofls_biomass():
    fitted = fit_length_based(small_stock({"advice": {"rule": {"gamma": 0.1}}}), None, fit=False)
    advice, futures = fitted.result.advice, projections_by_f(fitted).groups("f")
    assert list(futures) == pytest.approx([0, 0.01, 0.02])
    opening = evaluate(fitted.model, fitted.model.history.final_numbers[Group("male")])
    assert futures[0].rows[0]["mmb"] == pytest.approx(np.exp(-0.05) * opening[1:] @ WEIGHT[1:])
    assert set(futures[0].cells("retained")) == {0}
    first = list(futures.values())[-1].rows[0]
    assert advice.f_ofl == pytest.approx(0.02)
    assert (first["mmb"], first["retained"]) == pytest.approx((advice.mmb, advice.retained_ofl))


def of_gmacs(folder, heading):
    """The rows of one data frame in Gmacsall.out, as words."""
    lines = (folder / "Gmacsall.out").read_text().partition(f"{heading}: dataframe")[2]
    rows = [line.split() for line in lines.partition(">EOD<")[0].splitlines()]
    return [row for row in rows if row and not row[0].startswith("#")][1:]


@needs_shared
@pytest.mark.slow
def test_numbers_legal_biomass_f_and_selectivity_are_those_of_gmacs():
    folder = SHARED / "smbkc-2024"
    result = lithodes.assess(folder, start=folder / "gmacs.par", fit=False)
    years = len(result.mmb)
    numbers = np.array(of_gmacs(folder, "N(males)"), float)[:years, 1:]
    ours = result.table("numbers_at_size").cells("value")
    assert ours == pytest.approx(numbers.ravel(), rel=1e-4)
    # Its control file makes only the last class legal. "BiomassByXM" holds the weights.
    weights = np.array([row[-1] for row in of_gmacs(folder, "BiomassByXM")[:years]], float)
    legal = result.table("legal_biomass").cells("value")
    assert legal == pytest.approx(numbers[:, -1] * weights, rel=1e-4)
    by_season = of_gmacs(folder, "Fully-selected_FM_by_season_sex_and_fishery")
    f = {(row[1], int(row[2])): sum(map(float, row[3:])) for row in by_season}
    ours = {(row["fleet"], row["year"]): row["value"] for row in result.table("f").rows}
    # GMACS prints eight decimals.
    assert {key: ours.get(key, 0.0) for key in f} == pytest.approx(f, rel=1e-4, abs=1e-8)
    curves = {(row[2], int(row[0])): row[3:] for row in of_gmacs(folder, "slx_capture")}
    selectivity = result.table("selectivity").groups("fleet", "year")
    assert len({fleet for fleet, _ in selectivity}) == 5
    for key, one in selectivity.items():
        assert one.cells("value") == pytest.approx(np.array(curves[key], float), rel=1e-4)
