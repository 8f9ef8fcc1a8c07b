"""The details of a fit, against hand calculations and GMACS."""

import numpy as np
import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import SETTINGS, TABLES, evaluate, small_stock

import lithodes
from lithodes import InputError
from lithodes.assessment.details.fitted import details_of, fitted_at
from lithodes.assessment.length_based import fit_length_based
from lithodes.management.projection.by_f import projections_by_f
from lithodes.stocks.length_based.groups import Group

START, WEIGHT = np.array([1000, 600, 400]), np.array([1.0, 1.5, 2.0])
SELECTED, KEPT = np.array([0.25, 0.5, 1.0]), np.array([0.0, 0.5, 1.0])


def at_start(changes=None, **tables):
    return details_of(fit_length_based(small_stock(changes, **tables), None, fit=False))


def first_year(series):
    return {one.crab or one.fleet: one.values[0].value for one in series}


def test_the_first_years_removals_follow_baranov():
    details = at_start()
    total = 0.05 + 0.4 * SELECTED * (KEPT + 0.2 * (1 - KEPT))
    caught = START * 0.4 * SELECTED * -np.expm1(-total) / total
    assert first_year(details.f) == {"male": pytest.approx(0.4)}
    assert first_year(details.retained) == {"pot": pytest.approx(caught * KEPT @ WEIGHT)}
    dying = 0.2 * caught * (1 - KEPT) @ WEIGHT
    assert first_year(details.dead_discards) == {"pot": pytest.approx(dying)}
    present = {"all males": 2000, "mature males": 1000, "legal males": 400}
    assert first_year(details.abundance) == pytest.approx(present)
    landed = caught @ KEPT
    rates = {"legal males": landed / 400, "mature males": landed / 1000}
    assert first_year(details.exploitation) == pytest.approx(rates)
    assert details.numbers_at_size[0].by_year[0] == pytest.approx(START)


def test_growth_the_rule_and_the_calendar():
    details = at_start()
    # The classes are 15 mm wide.
    assert details.curves.growth[0].periods[0].values == pytest.approx([13.5, 9, 0])
    rule = {round(one.status, 3): one.share_of_f_msy for one in details.control_rule}
    assert [rule[0.25], rule[0.55], rule[1.5]] == pytest.approx([0, 0.5, 1])
    assert [(one.name, one.fleets) for one in details.calendar] == [
        ("fishery", ("pot",)),
        ("spring", ()),
    ]


def test_a_block_is_a_period_of_its_own():
    die_off = {"years": [2001, 2001], "start": 0.8, "fixed": True}
    rate = {"start": 0.2, "fixed": True, "blocks": [die_off]}
    details = at_start({"male": {"natural_mortality": {"rate": rate}}})
    found = {one.years: one.values[0] for one in details.curves.natural_mortality[0].periods}
    assert found == pytest.approx({(2000, 2002): 0.2, (2001,): 0.8})
    assert details.base_natural_mortality == pytest.approx(0.2)


def test_each_sex_has_its_own_curves_and_f():
    pot = {"female_selectivity": "flat", "fishing": {"female_log_offset": float(np.log(0.5))}}
    details = at_start(
        {
            "female": SETTINGS["male"],
            "fleets": {"pot": pot},
            "initial": {"log_numbers": {"female": np.log([10, 20, 30]).tolist()}},
        },
        sizes=[row | {"sex": sex} for sex in ("male", "female") for row in TABLES["sizes"]],
    )
    curves = {one.crab: one.periods[0].values for one in details.curves.selectivity}
    assert curves == {"male": (0.25, 0.5, 1.0), "female": (1.0, 1.0, 1.0)}
    assert first_year(details.f) == pytest.approx({"male": 0.4, "female": 0.2})
    assert first_year(details.abundance)["mature females"] == pytest.approx(50)


def test_a_result_gives_back_its_fit_and_refuses_another_stock():
    stock = small_stock()
    result = lithodes.assess(stock)
    deviations = details_of(fitted_at(stock, result)).recruitment_deviations
    # No data see the last year's recruits, so their error is the assumed SD.
    assert deviations[-1].se == pytest.approx(0.5, rel=1e-3)
    with pytest.raises(InputError, match="not the stock that gave"):
        fitted_at(small_stock({"male": {"natural_mortality": {"rate": 0.3}}}), result)


def test_an_unfished_future_is_the_survivors_and_f_msy_gives_the_ofls_biomass():
    fitted = fit_length_based(small_stock({"advice": {"rule": {"gamma": 0.1}}}), None, fit=False)
    advice, futures = fitted.result.advice, projections_by_f(fitted)
    assert list(futures) == pytest.approx([0, 0.01, 0.02])
    opening = evaluate(fitted.model, fitted.model.history.final_numbers[Group("male")])
    assert futures[0][0].mmb == pytest.approx(np.exp(-0.05) * opening[1:] @ WEIGHT[1:])
    assert {one.retained for one in futures[0]} == {0}
    first = list(futures.values())[-1][0]
    assert advice.f_ofl == pytest.approx(0.02)
    assert (first.mmb, first.retained) == pytest.approx((advice.mmb, advice.retained_ofl))


@needs_shared
@pytest.mark.slow
def test_numbers_at_size_are_those_of_gmacs():
    folder = SHARED / "smbkc-2024"
    stock = lithodes.read_stock(folder)
    result = lithodes.assess(stock, start=folder / "gmacs.par", fit=False)
    details = details_of(fitted_at(stock, result))
    lines = (folder / "Gmacsall.out").read_text().splitlines()
    first = next(at for at, line in enumerate(lines) if line.strip().lower().startswith("n(total)"))
    rows = [line.split() for line in lines[first : first + 60]]
    theirs = [[float(one) for one in row[1:]] for row in rows if row and row[0].isdigit()]
    ours = np.array(details.numbers_at_size[0].by_year)
    assert ours == pytest.approx(np.array(theirs[: len(ours)]), rel=1e-4)
