"""Beside runs of the programs of M. S. M. Siddeek (2016) and T. Hamazaki (2014), read in place."""

import numpy as np
import pytest
from scipy.optimize import brentq
from tests.support.gmacs import SHARED
from tests.support.models import estimates_of
from tests.support.stocks import evaluate

import lithodes
from lithodes.advice.outlook import StockOutlook
from lithodes.assessment.any_model import assess_stock
from lithodes.engine import predictions
from lithodes.engine.tape import column
from lithodes.engine.year import step_year
from lithodes.stocks.length_based.tables import IndexRow

RUNS = SHARED.parent / "reference" / "authors-runs"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not RUNS.is_dir(), reason="the authors' runs in ../shared are not here"),
]


def reported(path, heading):
    lines = (RUNS / path).read_text().splitlines()
    at = next(at for at, line in enumerate(lines) if line.startswith(heading))
    return np.array(lines[at + 1].split(), float)


def siddeek(heading):
    return reported("wag-2016/Adak8515Sc1Base.rep", heading)


def his_thousands(year):
    lines = (RUNS / "wag-2016/Adak8515Sc1Base.rep").read_text().splitlines()
    at = next(at for at, line in enumerate(lines) if line.startswith("newshell abundance"))
    return 1000 * np.array(lines[at + year - 1984].split(), float)


@pytest.fixture(scope="module")
def west():
    stock = lithodes.read_stock(RUNS / "wag-2016/lithodes-stock")
    return assess_stock(stock, None, fit=True, search="none")


def at_fit(west, value):
    return evaluate(west.fitted.model, value, west.fitted.fit.point.x)


def test_the_western_advice_is_the_authors(west):
    advice = west.result.advice
    assert west.result.converged
    assert advice.f_msy == pytest.approx(0.50, abs=0.005)  # half of his grid
    assert advice.b_msy == pytest.approx(4758.0, rel=0.002)
    assert advice.ofl == pytest.approx(960.5, rel=0.006)
    assert advice.ofl_se == pytest.approx(222, rel=0.1)
    assert west.result.likelihood.tagging == pytest.approx(2698.61, abs=0.1)


def test_the_rest_of_the_gap_is_that_he_takes_the_status_from_the_year_before(west):
    """He fishes the crab of 2015 at F_OFL for the status, and those of 2016 for the OFL."""
    history, advice = west.fitted.model.history, west.result.advice
    settings = history.settings
    outlook = StockOutlook(history, settings.advice)
    last = history.numbers(2015, settings.calendar.names[0])

    def mmb(f):
        year = step_year(last, outlook.conditions(f), settings.calendar)
        return at_fit(west, outlook.mmb(year))[0]

    f_ofl = brentq(lambda f: f - 0.50 * (mmb(f) / advice.b_msy - 0.1) / 0.9, 0.3, 0.5, xtol=1e-6)
    assert (f_ofl, mmb(f_ofl)) == pytest.approx((0.412711, 4010.45), rel=0.002)
    # What is left lies in the two fits: with his F_OFL and his crab, the OFL is his.
    his = dict.fromkeys(last, column(his_thousands(2016)))
    catches = outlook.catches(step_year(his, outlook.conditions(0.412711), settings.calendar))
    ofl = at_fit(west, sum(one.dead for one in catches.values()))[0]
    assert ofl == pytest.approx(960.524, rel=0.002)


def test_the_western_tier_4_ofl_is_the_authors(west, tmp_path):
    rule = 'advice.rule = { type = "tier4", b_msy_years = [1985, 2015] }'
    base = f'format = 1\nbase = "{RUNS / "wag-2016/lithodes-stock"}"\n'
    (tmp_path / "stock.toml").write_text(f"{base}{rule}\nadvice.f_years = [2015, 2015]\n")
    advice = lithodes.assess(tmp_path, start=estimates_of(west.result), fit=False).advice
    assert advice.b_msy == pytest.approx(4436.86, rel=0.004)
    assert advice.ofl == pytest.approx(562.4, rel=0.005)


def test_the_western_years_are_the_authors(west):
    def since_1985(table):
        return west.result.table(table).cells("value")[-31:]

    # Until 1999 the fishery was centred after mating. The fits differ most in 2001 to 2003.
    mmb = siddeek("predicted annual mature male biomass")[-32:-1]
    assert since_1985("mmb")[:15] == pytest.approx(mmb[:15], rel=0.006)
    assert since_1985("mmb") == pytest.approx(mmb, rel=0.013)
    legal = siddeek("predicted annual legal male biomass")[-32:-1]
    assert since_1985("legal_biomass") == pytest.approx(legal, rel=0.01)
    rate = siddeek("predicted pot fishery annual total harvest rate")[-31:]
    assert since_1985("harvest_rate") == pytest.approx(rate, rel=0.01)
    history = west.fitted.model.history
    index = [at_fit(west, predictions.index(history, row))[0] for row in west.stock.rows(IndexRow)]
    assert index == pytest.approx(siddeek("predicted annual retained cpue index"), rel=0.01)


def test_exploited_legal_biomass_is_a_26_on_the_authors_numbers(west):
    kept = siddeek("predicted total selectivity during post")
    kept *= siddeek("predicted retention curve during post")
    weight = [row.weight for row in west.stock.tables["sizes"]]
    ours = west.result.table("exploited_legal_biomass").cells("value")[-1]
    assert ours == pytest.approx((his_thousands(2015) * kept * weight)[7:].sum(), rel=0.005)


def test_norton_sound_at_the_authors_estimates():
    folder = RUNS / "nsrkc-2014/lithodes-stock"
    result = lithodes.assess(folder, start=folder / "start.csv", fit=False)
    mmb = reported("nsrkc-2014/ns3n2014_2.rep", "MMB")[:38]
    assert mmb[[0, -1]] == pytest.approx([16_748.3, 4511.0], abs=0.05)
    assert [one.value for one in result.mmb] == pytest.approx(mmb, rel=0.0043)
