import pytest
from tests.support.refits import YEARS, draft, index_rows

from lithodes.management.closed_loop.sampling import routines_of


def due(stock, table, series):
    """The years in which it would be observed, of the next six."""
    (routine,) = (
        one
        for one in routines_of(stock)
        if (one.rows[0].table, one.rows[0].series) == (table, series)
    )
    return [2012 + gone + routine.ahead for gone in range(6) if routine.is_due(gone)]


@pytest.mark.parametrize(
    ("observed", "expected"),
    [
        ([2007, 2008, 2009, 2011], range(2012, 2018)),
        (range(2005, 2011), range(2012, 2018)),
        (range(2005, 2013), range(2013, 2019)),
        ([2001, 2004, 2007, 2010], [2013, 2016]),
        ([2001, 2004, 2007], [2012, 2015]),
        (range(2000, 2010), []),
    ],
)
def test_a_survey_keeps_its_interval_until_it_has_missed_two_turns(observed, expected):
    stock = draft(indices=index_rows("survey", observed)).validated()
    assert due(stock, "indices", "survey") == list(expected)


def test_a_closed_fishery_is_sampled_again_as_it_was_when_open():
    series = {"fleet": "pot", "season": "fishery", "measure": "biomass", "cv": 0.1}
    changes = {
        "catch": {"thrown": series | {"component": "discarded"}},
        "indices": {"survey": {"fleet": "pot"}},
    }
    catch = [{"series": "landed", "year": year, "observed": 300} for year in YEARS[:6]]
    catch += [{"series": "landed", "year": 2006, "observed": 0.001}]
    catch += [{"series": "thrown", "year": year, "observed": 30} for year in YEARS]
    stock = draft(changes, catch=catch, indices=index_rows("survey", YEARS[:6])).validated()
    of_pot = [one for one in routines_of(stock) if one.fleets]
    assert [(one.rows[0].series, one.rows[0].year, one.every) for one in of_pot] == [
        ("landed", 2005, 1),
        ("thrown", 2005, 1),
        ("survey", 2005, 1),
    ]
