"""Equation numbers are those of the earlier Description of the Norton Sound Red King Crab Model."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import casadi as ca
import numpy as np
import pytest
from scipy import stats
from scripts.simulate_stocks.documents.norton_sound import at_round_values
from tests.support.gmacs import expected, needs_shared
from tests.support.models import (
    by_shell,
    changed_stock,
    data_that_move_the_fit,
    estimates_of,
    model_of,
)
from tests.support.norton_sound import SCENARIO, write_case
from tests.support.stocks import evaluate

import lithodes
from lithodes.advice.outlook import StockOutlook
from lithodes.assessment.length_based import fit_length_based
from lithodes.engine import predictions
from lithodes.engine.empirical_f import empirical_f
from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator
from lithodes.kinds import Assessed
from lithodes.management.tac import set_tac
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow, TagRow

pytestmark = pytest.mark.slow

L = np.arange(68.5, 140, 10)
WEIGHT = np.array([0.52, 0.82, 1.2, 1.7, 2.32, 2.99, 3.69, 4.37])
LEGAL = np.array([0, 0, 0, 0.07, 0.88, 1, 1, 1])
MOLT = 1 / (1 + np.exp((L - 125) / (0.13 * 125)))
SUMMER, TRAWL = (1 / (1 + np.exp(a * (L[-1] - L) + np.log(1 / 0.999 - 1))) for a in (0.127, 0.06))
AFTER_MOLT = stats.norm((L + 35 - 0.22 * L)[:, None], 4)
GROWTH = np.triu(AFTER_MOLT.cdf(L + 5) - AFTER_MOLT.cdf(L - 5))
GROWTH /= GROWTH.sum(axis=1, keepdims=True)
RECRUITS = np.exp(6.6) * np.r_[np.exp([0, -0.5, -2]) / np.exp([0, -0.5, -2]).sum(), np.zeros(5)]
RETIRED = "nsrkc-retired-surveys"

model = cache(model_of)


def rising(size_50, width):
    return 1 / (1 + np.exp(-(L - size_50) / width))


def by_hand(name, year, one=None, largest_m=0.6, y_c=0.0):
    """Equations 3 to 12, 19 and 21, from the model's numbers on 1 February."""
    one = one or model(name)
    catch = {row.series: row.observed for row in one.stock.rows(CatchRow) if row.year == year}
    m = np.where(L > 124, largest_m, 0.18)
    pots = 1 / (1 + np.exp(0.08 * (L - 120)))
    pots[:2] = 0.06, 0.4
    if name in ("nsrkc-baseline", "nsrkc-retention"):
        winter_kept = LEGAL
    else:
        pots[2] = 0.7
        winter_kept = LEGAL if year < 2008 else rising(106, 3)
    summer = rising(84, 8) if name == "nsrkc-retention" else SUMMER
    high_grading = year >= (2005 if name == "nsrkc-retention" else 2008)
    kept = rising(104.15, 2.18) if high_grading else rising(103, 2.3)
    kept = LEGAL if name == "nsrkc-baseline" else kept

    def taken(series, crab, of, over=None):
        return catch[series] * crab * of / (crab * (of if over is None else over)).sum()

    february = by_shell(one, year, "winter")
    winter_dead = (
        taken("winter_commercial", february, pots * winter_kept)
        + 0.2 * taken("winter_commercial", february, pots * (1 - winter_kept), pots * winter_kept)
        + taken("subsistence", february, pots * (L > 84))
        + 0.2 * taken("subsistence_discards", february, pots * (L < 84))
    )
    july = (february - winter_dead) * np.exp(-0.42 * m)
    landed = taken("summer_commercial", july, summer * kept)
    summer_dead = landed + 0.2 * taken(
        "summer_commercial", july, summer * (1 - kept), summer * kept
    )
    fishery = july * np.exp(-y_c * m)
    left, later = (fishery - summer_dead).sum(axis=0), np.exp(-(0.58 - y_c) * m)
    next_year = np.array([(left * MOLT) @ GROWTH * later + RECRUITS, left * (1 - MOLT) * later])
    trawled = (fishery - 0.7 * landed) * np.exp(-0.1 * m) * TRAWL
    cpue = (july * summer * kept).sum() - 0.5 * catch["summer_commercial"]
    return SimpleNamespace(**locals())


@pytest.mark.parametrize("year", [1977, 2006, 2014])
@pytest.mark.parametrize("name", [RETIRED, "nsrkc-baseline", "nsrkc-retention"])
def test_a_year_worked_by_hand(name, year):
    hand = by_hand(name, year)
    assert by_shell(model(name), year, "july") == pytest.approx(hand.july)
    assert by_shell(model(name), year + 1, "winter") == pytest.approx(hand.next_year)
    mmb = evaluate(model(name), model(name).history.mmb(year))
    assert mmb == pytest.approx(hand.february.sum(axis=0)[3:] @ WEIGHT[3:])


def test_a_later_fishery_and_the_conservation_of_crab():
    seasons = [
        {"name": "winter", "removals": "known_catch"},
        {"name": "to_july", "share_of_m": 0.42},
        {"name": "july", "share_of_m": 0.1},
        {"name": "summer", "removals": "known_catch"},
        {"name": "to_february", "share_of_m": 0.48},
    ]
    one_m = {"natural_mortality": {"by_size": []}}
    one = model_of("nsrkc", {"calendar": {"seasons": seasons}, "male": one_m})
    hand, after = by_hand("nsrkc", 2014, one, 0.18, y_c=0.1), by_shell(one, 2015, "winter")
    assert after == pytest.approx(hand.next_year)
    alive = (hand.february.sum() - hand.winter_dead.sum()) * np.exp(-0.52 * 0.18)
    alive = (alive - hand.summer_dead.sum()) * np.exp(-0.48 * 0.18)
    assert after.sum() == pytest.approx(alive + np.exp(6.6))


INDICES = {
    ("nmfs_trawl", 1985): lambda hand: 0.75 * hand.trawled.sum(),
    ("adfg_trawl", 2014): lambda hand: hand.trawled.sum(),
    ("nbs_trawl", 2010): lambda hand: 0.7 * hand.trawled.sum(),
    ("summer_cpue", 1985): lambda hand: 0.0007 * hand.cpue,
    ("summer_cpue", 2000): lambda hand: 0.0014 * hand.cpue,
    ("summer_cpue", 2014): lambda hand: 0.0011 * hand.cpue,
    ("winter_pot", 1985): lambda hand: 0.01 * (hand.february * hand.pots).sum(),
    ("summer_pot", 1985): lambda hand: (hand.july * np.exp(-0.05 * hand.m) * SUMMER).sum(),
}
SAMPLES = {
    ("trawl", 2014): lambda hand: hand.trawled,
    ("winter_pot", 1985): lambda hand: hand.february * hand.pots,
    ("spring_pot", 2014): lambda hand: hand.july * hand.pots,
    ("winter_retained", 2016): lambda hand: hand.february * hand.pots * hand.winter_kept,
    ("summer_retained", 2014): lambda hand: hand.july * SUMMER * hand.kept,
    ("summer_discards", 1988): lambda hand: hand.july * SUMMER * (1 - hand.kept),
    ("summer_total", 2014): lambda hand: hand.july * SUMMER,
}


def rows_of(table, key):
    return [row for row in model(RETIRED).stock.rows(table) if (row.series, row.year) == key]


@pytest.mark.parametrize("key", INDICES, ids=str)
def test_each_index_by_hand(key):
    (row,), one = rows_of(IndexRow, key), model(RETIRED)
    predicted = evaluate(one, predictions.index(one.history, row))
    assert predicted == pytest.approx(INDICES[key](by_hand(RETIRED, row.year)))


@pytest.mark.parametrize("key", SAMPLES, ids=str)
def test_each_size_composition_by_hand(key):
    one = model(RETIRED)
    crab = [predictions.crab_at_size(one.history, row) for row in rows_of(CompositionRow, key)]
    assert evaluate(one, ca.vertcat(*crab)) == pytest.approx(
        SAMPLES[key](by_hand(RETIRED, key[1])).ravel()
    )


def test_tag_returns_by_years_at_liberty():
    one, year = model(RETIRED), MOLT[:, None] * GROWTH + np.diag(1 - MOLT)
    total = 0
    for row in one.stock.rows(TagRow):
        released, recaptured = (
            int(size - 63.5) // 10 for size in (row.release_size, row.recapture_size)
        )
        caught = np.linalg.matrix_power(year, row.years_at_liberty)[released] * SUMMER
        total -= 0.5 * row.count * np.log(caught[recaptured] / caught.sum() + 0.0001)
    assert {term.name: term.value for term in one.terms(one.space.start)}["tags"] == pytest.approx(
        total
    )


def test_the_last_recruitment_is_the_mean_of_the_five_before():
    one = model(RETIRED)
    x = one.space.start + np.random.default_rng(1).normal(0, 0.01, len(one.space.start))
    recruits = evaluate(one, ca.vertcat(*one.history.recruits.values()), x)
    assert recruits[-1] == pytest.approx(recruits[-6:-1].mean())
    assert "recruitment.deviations[2023]" not in one.space.names


def test_empirical_f_by_hand():
    one, hand = model(RETIRED), by_hand(RETIRED, 2014)
    rates = [
        (dead @ WEIGHT).sum() / (crab * SUMMER * hand.kept @ WEIGHT).sum()
        for dead, crab in ((hand.winter_dead, hand.february), (hand.summer_dead, hand.july))
    ]
    f = evaluate(one, empirical_f(one.history, "summer_commercial")[2014])
    assert f == pytest.approx(-np.log((1 - rates[0]) * (1 - rates[1])))


def test_the_curves_are_those_of_table_10():
    one = model(RETIRED)
    gear = one.history.rates.gear("summer_commercial", "male", 2021)
    published = [0.12, 0.33, 0.64, 0.86, 0.96, 0.99, 1, 1]
    assert evaluate(one, gear.selectivity) == pytest.approx(published, abs=0.01)
    assert evaluate(one, gear.retention) == pytest.approx(LEGAL, abs=0.005)


def test_every_data_set_moves_the_objective():
    one = model(RETIRED)
    series = {f"indices.{name}" for name, _ in INDICES} | {f"compositions.{n}" for n, _ in SAMPLES}
    assert data_that_move_the_fit(one) == series | {"tags"}
    for name in one.stock.settings.catch:
        rows = tuple(row for row in one.stock.rows(CatchRow) if row.series != name)
        settings = one.stock.settings.model_copy(update={"compositions": {}})
        tables = {**one.stock.tables, "catch": rows, "compositions": (), "tags": ()}
        other = Model(replace(one.stock, settings=settings, tables=tables))
        cpue = [
            {term.name: term.value for term in each.terms(each.space.start)}["indices.summer_cpue"]
            for each in (one, other)
        ]
        assert abs(cpue[0] - cpue[1]) > 1e-3, name


def test_known_parameters_are_recovered_from_simulated_data():
    one, truth = at_round_values("nsrkc")
    moved = {
        "male.natural_mortality.by_size[1].rate": 0.4,
        "male.molt.size_50": 115,
        "male.growth.sd": 5,
        "fleets.summer_commercial.retention.size_50[2008-2100]": 107,
        "indices.nmfs_trawl.catchability": 1.2,
    }
    for name, value in moved.items():
        truth[one.space.names.index(name)] = value
    # Six surveys with a CV of 0.3 say too little about a catchability to test it.
    rows = tuple(row.model_copy(update={"cv": 0.1}) for row in one.stock.rows(IndexRow))
    one = Model(replace(one.stock, tables={**one.stock.tables, "indices": rows}))
    result = lithodes.assess(Simulator(one, truth, np.random.default_rng(7)).stock())
    assert result.converged
    estimates = {each.name: each for each in result.parameters}
    for name, value in moved.items():
        start = one.space.start[one.space.names.index(name)]
        assert abs(estimates[name].value - value) < min(
            3 * estimates[name].se, abs(start - value) / 2
        )
    for year in result.mmb:
        assert abs(year.value - evaluate(one, one.history.mmb(year.year), truth)[0]) < 3 * year.se


def test_a_catch_beyond_the_stock_is_a_warning():
    stock = changed_stock("nsrkc", {})
    rows = tuple(
        row.model_copy(update={"observed": 1e5}) if row.year == 2000 else row
        for row in stock.rows(CatchRow)
    )
    result = lithodes.assess(replace(stock, tables={**stock.tables, "catch": rows}), fit=False)
    assert all(0 < year.value < np.inf for year in result.mmb)
    assert any("Known catch exceeds" in one and "in 2000" in one for one in result.warnings)


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    return write_case(tmp_path_factory.mktemp("nsrkc"))


@pytest.fixture(scope="module")
def fitted(folders):
    return fit_length_based(lithodes.read_stock(folders[0], data=folders[1]), None, True)


def over_gmacs(result):
    pairs = zip(result.mmb, expected("nsrkc-2024")["mmb"], strict=True)
    return {ours.year: ours.value / theirs["value"] for ours, theirs in pairs}


@needs_shared
def test_mmb_is_within_a_tenth_of_gmacs_but_for_the_late_1980s(fitted):
    result, gmacs = fitted.result, expected("nsrkc-2024")["advice"]
    assert result.converged
    assert not result.simulated
    apart = {year for year, ratio in over_gmacs(result).items() if abs(ratio - 1) > 0.1}
    assert apart <= set(range(1985, 1991))
    assert result.advice.tier == "4a"
    assert result.advice.b_msy == pytest.approx(gmacs["b_msy"], rel=0.1)
    assert result.advice.mmb == pytest.approx(gmacs["b_msy"] * gmacs["status"], rel=0.1)


@needs_shared
def test_the_advice_for_2025_is_the_authors_and_near_what_was_adopted(fitted):
    result = fitted.result
    advice, tac = result.advice, set_tac(Assessed(fitted.model.stock, result, fitted), {})
    assert advice.ofl == pytest.approx(626.5, abs=0.05)
    assert (advice.ofl, advice.abc, tac.tac) == pytest.approx((628, 440, 410), rel=0.01)
    since_1980 = [one.value for one in result.mmb if one.year >= 1980]
    assert advice.b_msy == pytest.approx(np.mean([*since_1980, advice.mmb]))


@needs_shared
def test_one_m_gives_the_ofl_as_the_appendix_is_printed(folders, fitted, tmp_path):
    (tmp_path / "stock.toml").write_text(SCENARIO + 'advice.two_seasons.natural_mortality = "base"')
    stock = lithodes.read_stock(tmp_path, data=folders[1])
    result = lithodes.assess(stock, start=estimates_of(fitted.result), fit=False)
    assert result.advice.ofl == pytest.approx(668.8, abs=0.05)


def test_the_projected_year_of_b_msy_moves_with_the_last_year(tmp_path):
    stock = lithodes.read_stock("nsrkc")
    assert stock.settings.peeled_stock(stock, 2).stock.settings.advice.rule.b_msy_years[1] == 2022
    lithodes.next_year("nsrkc", tmp_path / "next")
    assert lithodes.read_stock(tmp_path / "next").settings.advice.rule.b_msy_years == (1980, 2025)


@needs_shared
def test_gmacs_recruitment_sd_and_catch_equation_close_both_gaps(folders, tmp_path):
    like_gmacs = 'remove = ["advice.two_seasons"]\nrecruitment.log_sd = -0.1\n'
    (tmp_path / "stock.toml").write_text(SCENARIO + like_gmacs)
    result = lithodes.assess(lithodes.read_stock(tmp_path, data=folders[1]))
    assert list(over_gmacs(result).values()) == pytest.approx([1] * 49, abs=0.1)
    assert result.advice.ofl == pytest.approx(expected("nsrkc-2024")["advice"]["ofl"], rel=0.1)


@needs_shared
def test_discards_follow_the_documents_retrospective_ratios(fitted):
    published = [0.062, 0.091, 0.110, 0.069, 0.035, 0.029, 0.039, 0.083, 0.065]
    history, ratios = fitted.model.history, []
    outlook = StockOutlook(history, history.settings.advice)
    for year in (*range(2012, 2020), 2022):
        catch = outlook.catches(history.years[year])["summer_commercial"]
        ratios += [*evaluate(fitted.model, catch.dead / catch.retained - 1, fitted.fit.point.x)]
    # Those came from a fit with less data, so only the level and the pattern should agree.
    assert np.mean(ratios) == pytest.approx(np.mean(published), rel=0.2)
    assert np.corrcoef(ratios, published)[0, 1] > 0.9
