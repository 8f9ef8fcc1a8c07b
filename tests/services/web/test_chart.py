from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lithodes_services.rpc.v1.schedules_pb2 import CatchToDate, CumulativeCatch
from lithodes_services.web.chart import chart_of


def fishery(landed, **fields):
    points = [CumulativeCatch(date=str(day), landed_lb=pounds) for day, pounds in landed.items()]
    return CatchToDate(cumulative=points, as_of=points[-1].date, **fields)


def test_a_chart_worked_by_hand():
    """It runs for 20 days from the eve of the first landing, and to 6% over the TAC."""
    landed = {"2003-10-01": 265, "2003-10-10": 530}
    chart = chart_of(fishery(landed, tac_lb=1000, finishing_date="2003-10-20"))
    assert chart.steps == [(0, 100), (5, 100), (5, 75), (50, 75), (50, 50), (50, 50)]
    assert (chart.finish.x, chart.finish.y, chart.tac) == pytest.approx((100, 5.66, 5.66))
    assert [one.label for one in chart.levels] == ["0", "500", "1k"]
    assert chart.dates == [(0, "Sep 30"), (35, "Oct 7"), (70, "Oct 14")]


def test_nothing_is_drawn_before_the_first_landing_or_ahead_of_the_last():
    assert chart_of(CatchToDate(tac_lb=1000)) is None
    over = fishery({"2003-10-01": 1200}, tac_lb=1000, finishing_date="2003-10-01")
    assert chart_of(over).finish is None


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.dictionaries(st.integers(0, 540), st.floats(0, 1e8), min_size=1, max_size=5),
    st.floats(1, 1e9),
    st.none() | st.integers(1, 366),
    st.none() | st.integers(-50, 600),
)
def test_everything_stays_within_the_chart(by_day, tac, to_finish, closes):
    opens, days = date(2003, 1, 1), sorted(by_day)
    landed = {opens + timedelta(day): sum(by_day[d] for d in days if d <= day) for day in days}
    dates = {
        "finishing_date": to_finish and str(max(landed) + timedelta(to_finish)),
        "closes": None if closes is None else str(opens + timedelta(closes)),
    }
    chart = chart_of(fishery(landed, tac_lb=tac, **dates))
    places = [*sum(chart.steps, ()), chart.tac, chart.closes or 0, *(chart.finish or ())[:2]]
    assert all(0 <= at <= 100 for at in (*places, *(one.at for one in chart.dates + chart.levels)))
    assert 2 <= len(chart.dates) <= 8
    assert 2 <= len(chart.levels) <= 6
