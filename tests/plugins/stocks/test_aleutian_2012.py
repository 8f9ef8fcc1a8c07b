"""Equations and tables are those of the Aleutian golden king crab assessment for 2012/13."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import casadi as ca
import numpy as np
import pytest
from scipy import stats
from scripts.simulate_stocks.documents.aleutian_2012 import at_published_estimates
from scripts.simulate_stocks.truth import published_estimates
from tests.support.models import by_shell, changed_stock, data_that_move_the_fit, model_of
from tests.support.stocks import evaluate

import lithodes
from lithodes.advice.ofl import AdviceModel
from lithodes.engine import predictions
from lithodes.engine.simulation import Simulator
from lithodes.stocks.length_based.tables import CompositionRow, IndexRow

pytestmark = pytest.mark.slow

EAST, WEST = "aigkc-east-2012", "aigkc-west-2012"
L, M = np.arange(103.0, 184, 5), 0.18
WEIGHT = 2.988e-7 * L**3.135
# The stock's starting values are Table 5(a)'s to five figures, and its weights to four places.
ROUNDING = 2e-3

model = cache(model_of)
published = cache(at_published_estimates)


def logistic(slope, log_size_50):
    return 1 / (1 + np.exp(-slope * (L - np.exp(log_size_50))))


def by_hand(year):
    """Equations 1 to 4, 7 to 11 and 14 to 18 at Table 5(a), from the model's numbers on 1 July."""
    late = year >= 2005
    y = 0.47 if late else 0.25
    total = logistic(0.1503, 4.9125) if late else logistic(0.0410, 5.0061)
    retention = logistic(0.4432, 4.9206) if late else logistic(0.4788, 4.9147)
    q = 1000 * np.exp(-12.057 if late else -12.65)
    qq = 1 / (1 + np.exp(-3.4798)) if year in (1998, 2000, 2007, 2009) else 1
    molt, beta = 1 - logistic(0.0778, 4.8273), np.exp(1.7014)
    increment = stats.gamma((18.173 - 0.029 * L)[:, None] / beta, scale=beta)
    growth = increment.cdf(L + 2.5 - L[:, None]) - increment.cdf(L - 2.5 - L[:, None])
    growth /= growth.sum(axis=1, keepdims=True)
    sizes = stats.gamma(110 / np.exp(-0.2253), scale=np.exp(-0.2253))
    recruits = (sizes.cdf(L + 2.5) - sizes.cdf(L - 2.5)) * (L < 125)
    recruits *= 1000 * np.exp(1.1164) / recruits.sum()

    july = by_shell(model(EAST), year, "before_fishery").sum(axis=0)
    pot, trawl = np.exp(-1.1929) * total, np.exp(-9.5517) * logistic(0.917, 4.3862)
    caught = july * np.exp(-y * M) * (1 - np.exp(-pot - trawl)) / (pot + trawl)
    retained, groundfish = caught * pot * qq * retention, caught * trawl
    discards = caught * pot - retained
    dead = retained + 0.2 * discards + 0.65 * groundfish
    left = july * np.exp(-M) - dead * np.exp((y - 1) * M)
    next_year = np.array([(left * molt) @ growth + recruits, left * (1 - molt)])
    cpue = q * total * (july - 0.5 * dead) * np.exp(-y * M)
    mating = july * np.exp(-0.6274 * M) - dead * np.exp((y - 0.6274) * M)
    survey = july * logistic(0.01, 3.5)
    return SimpleNamespace(**locals())


@pytest.mark.parametrize("year", [1997, 2000, 2006, 2007])
def test_a_year_worked_by_hand(year):
    one, hand = model(EAST), by_hand(year)
    after = by_shell(one, year + 1, "before_fishery")
    assert after == pytest.approx(hand.next_year, rel=ROUNDING)
    mmb = hand.mating[L > 121] @ WEIGHT[L > 121]
    assert evaluate(one, one.history.mmb(year)) == pytest.approx(mmb, rel=ROUNDING)


@pytest.mark.parametrize("year", [2000, 2006])
def test_each_observation_by_hand(year):
    one, hand = model(EAST), by_hand(year)
    for name, (rows, predicted) in one.catches.items():
        value = evaluate(one, predicted)[[row.year for row in rows].index(year)]
        assert value == pytest.approx(getattr(hand, name).sum(), rel=ROUNDING), name
    indices = {
        f"retained_{'late' if hand.late else 'early'}": hand.cpue @ (hand.qq * hand.retention),
        "discards": hand.cpue @ (1 - hand.retention),
        "survey": 1000 * np.exp(-14.086) * hand.survey.sum(),
        "legal_from_tags": (hand.july * hand.total * hand.retention)[L > 136].sum(),
    }
    assert {
        row.series: evaluate(one, predictions.index(one.history, row))[0]
        for row in one.stock.rows(IndexRow)
        if row.year == year
    } == pytest.approx(indices, rel=ROUNDING)
    samples = [row for row in one.stock.rows(CompositionRow) if row.year == year]
    assert len(samples) == 4
    for row in samples:
        crab = evaluate(one, predictions.crab_at_size(one.history, row))
        expected = getattr(hand, row.series)
        assert crab / crab.sum() == pytest.approx(expected / expected.sum(), rel=ROUNDING, abs=1e-6)


def test_crab_are_conserved():
    one, x = published(EAST)
    history = one.history
    for year in range(1998, 2011):
        dead = sum(
            share * predicted[[row.year for row in rows].index(year)]
            for share, (rows, predicted) in zip((1, 0.2, 0.65), one.catches.values(), strict=True)
        )
        before, after = (
            ca.sum(sum(history.numbers(each, "before_fishery").values()))
            for each in (year, year + 1)
        )
        rest = 0.53 if year >= 2005 else 0.75
        expected = before * np.exp(-M) - dead * np.exp(-rest * M) + history.recruits[year]
        assert evaluate(one, after / expected, x) == pytest.approx(1)


def test_every_data_set_moves_the_objective():
    fishery = ("retained", "discards", "groundfish")
    indices = ("retained_early", "retained_late", "discards", "survey", "legal_from_tags")
    assert data_that_move_the_fit(model(EAST)) == {
        *(f"catch.{name}" for name in fishery),
        *(f"indices.{name}" for name in indices),
        *(f"compositions.{name}" for name in (*fishery, "survey")),
    }


def test_the_dome_holds_the_largest_classes_at_a_multiple_of_the_fourteenth():
    one = model(f"{EAST}-s5")
    for fleet, year in (("pot", 1990), ("pot", 2010), ("groundfish", 2000), ("survey", 2000)):
        curve = evaluate(one, one.history.rates.selectivity(fleet, "male", year))
        assert curve[14:] == pytest.approx([0.9 * curve[13]] * 3)
        assert curve[13] >= curve[12]


# Tables 4 and 11: the penalties on molting, growth, the ratio of catchabilities and recruitment.
PENALTIES = {
    EAST: (49.8940, 6.0108, 0.0029, 14.3503),
    f"{EAST}-s2": (36.8802, 4.5022, 0.1887, 17.8357),
    WEST: (1.4518, 0.0567, 0.0824, 6.8574),
    f"{WEST}-s2": (0.0002, 0.0177, 0.0956, 4.7657),
}
# Section F and Tables 8 and 15: reference MMB, OFL and retained OFL.
ADVICE = {
    EAST: (13376, 1794.23, 1674.36),
    f"{EAST}-s2": (12053, 1765.36, 1636.33),
    WEST: (4209, 873.94, 830.01),
    f"{WEST}-s2": (4922, 875.09, 824.68),
}


@pytest.mark.parametrize("name", PENALTIES)
def test_the_published_estimates_give_the_published_penalties(name):
    one, x = published(name)
    terms = {term.name.rpartition(" on ")[2]: term.value for term in one.terms(x)}
    on = ("male.molt.size_50", "male.growth.scale", "indices.discards.log_catchability")
    constant = 26 * (0.5 * np.log(2 * np.pi) + one.stock.settings.recruitment.log_sd)
    ours = (*(terms[each] for each in on), terms["recruitment"] - constant)
    assert ours == pytest.approx(PENALTIES[name], rel=0.01, abs=2e-4)


@pytest.mark.parametrize("name", ADVICE)
def test_the_published_estimates_give_the_published_advice(name):
    one, x = published(name)
    table = [row["mmb_t"] for row in published_estimates(name)]
    assert np.mean(table) == pytest.approx(ADVICE[name][0], abs=0.5)
    level, values = AdviceModel(one.history, one.stock.settings.advice).solve(x)
    assert (level, values["f_ofl"]) == ("a", pytest.approx(0.18))
    # Yearly F, the initial sizes and the fishing dates are not published.
    ours = (values["b_msy"], values["ofl"], values["retained_ofl"])
    assert ours == pytest.approx(ADVICE[name], rel=0.1)
    assert evaluate(one, one.history.mmb(2010), x) == pytest.approx(table[-1], rel=0.1)


@pytest.mark.parametrize(
    ("name", "cv", "abc"),
    [(EAST, 0.06, 1791), (f"{EAST}-s2", 0.06, 1763), (WEST, 0.18, 870), (f"{WEST}-s2", 0.16, 872)],
)
def test_the_published_p_star_abc(name, cv, abc):
    rule, ofl = changed_stock(name, {}).settings.advice.abc, ADVICE[name][1]
    # The ABC is printed to a tonne, and the CV to 0.01, which is worth a quarter of one.
    assert rule.abc(ofl, cv * ofl) == pytest.approx(abc, abs=0.75)


def test_known_parameters_are_recovered_from_simulated_data():
    one, truth = published(EAST)
    moved = {
        "male.molt.size_50": 132,
        "male.growth.scale": 3,
        "fleets.pot.retention.size_50[1998-2004]": 139,
        "fleets.pot.selectivity.size_50[2005-2100]": 128,
    }
    truth = truth.copy()
    for name, value in moved.items():
        truth[one.space.names.index(name)] = np.log(value)
    simulator = Simulator(one, truth, np.random.default_rng(7))
    stock = simulator.stock()
    # Weights of up to 50 would fit the indices' noise, and the last three penalties pull toward
    # other studies' values and away from this truth.
    indices = stock.settings.indices.items()
    settings = stock.settings.model_copy(
        update={
            "penalties": stock.settings.penalties[:3],
            "indices": {name: each.model_copy(update={"weight": 1.0}) for name, each in indices},
        }
    )
    tables = {**stock.tables, "compositions": tuple(simulator.compositions(20))}
    result = lithodes.assess(replace(stock, settings=settings, tables=tables))
    assert result.converged
    estimates = {each.name: each for each in result.parameters}
    for name, value in moved.items():
        start = np.exp(one.space.start[one.space.names.index(name)])
        assert abs(estimates[name].value - value) < min(
            3 * estimates[name].se, abs(start - value) / 2
        )
    for year in result.mmb:
        assert abs(year.value - evaluate(one, one.history.mmb(year.year), truth)[0]) < 3 * year.se


@pytest.mark.parametrize("name", [EAST, f"{WEST}-s5"])
def test_an_agencys_sizes_end_the_demonstration(name, tmp_path):
    rows = lithodes.read_stock(name).rows(CompositionRow)
    header = "series,year,sample_size," + ",".join(f"{size:g}" for size in L)
    lines = [f"{row.series},{row.year},40" + ",1" * 17 for row in rows]
    (tmp_path / "compositions.csv").write_text("\n".join([header, *lines]))
    stock = lithodes.read_stock(name, data=tmp_path)
    assert stock.settings.simulated == ()
    assert {row.sample_size for row in stock.rows(CompositionRow)} == {40}
