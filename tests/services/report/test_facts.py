"""The sentences that a chapter takes from the result."""

from dataclasses import replace

from tests.support.stocks import small_stock

import lithodes
from lithodes.results import YearEstimate
from lithodes_services.report.facts import facts_of
from lithodes_services.report.subject import Subject


def said(result, stock, topic):
    facts = facts_of(Subject.of(result, stock, (), False), ())
    return " ".join(one.sentence for one in facts if one.topic == topic)


def test_recruitment_is_not_judged_by_years_before_the_data():
    recruits = {1999: 900.0, 2000: 100.0, 2001: 300.0, 2002: 200.0}
    estimates = tuple(YearEstimate(*one) for one in recruits.items())
    result = replace(lithodes.assess(small_stock(), fit=False), recruitment=estimates)
    assert "100% of its mean since 2000" in said(result, None, "recruitment")


def test_a_catch_that_is_yet_to_come_is_not_said_to_be_zero():
    stock = small_stock(catch=[{"series": "landed", "year": 2001, "observed": 300}])
    words = said(lithodes.assess(stock, fit=False), stock, "catch")
    assert "The retained catch in 2002/03 is not in the data" in words
    assert "0 t" not in words
