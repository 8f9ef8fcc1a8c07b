import random
from collections import Counter
from itertools import combinations, product

import pytest

from lithodes_services.confidentiality import UNKNOWN_VESSEL, vessel_key
from lithodes_services.confidentiality.totals import deliveries_of, is_safe_after, is_safe_beside


@pytest.mark.parametrize(
    "names",
    [
        (
            "1234",
            "01234",
            "1234.0",
            " 1234.00",
            "1,234",
            "'01234",
            "1.234E+3",
            "1234,0",
            "ADFG 1234",
        ),
        ("Aurora", "AURORA ", "F/V Aurora", "FV Aurora", "Au-rora"),
        ("AK-0042", "ak42"),
        (UNKNOWN_VESSEL, "NA", "n/a", "unknown", "-", "?", "0", "-9", "-999.0"),
    ],
)
def test_one_vessel_is_one_however_it_is_typed(names):
    assert len({*map(vessel_key, names)}) == 1


def test_different_vessels_stay_apart():
    names = ("1234", "12340", "1204", "124", "Aurora", "Aurora II", "北星", "")
    assert len({*map(vessel_key, names)}) == len(names)


def published(*totals):
    """Which are given out, in turn. A delivery is written as its vessel and pounds: "a5"."""
    ledger, last, outcomes = [], Counter(), []
    for text in totals:
        total = deliveries_of((one[0], float(one[1:])) for one in text.split())
        change = Counter(total)
        change.subtract(last)
        outcomes.append(is_safe_after(change, ledger))
        if outcomes[-1]:
            ledger, last = [*ledger, change], total
    return outcomes


@pytest.mark.parametrize(
    ("totals", "outcomes"),
    [
        (["a5 b5 c5"], [True]),
        (["a5 b5 B6"], [False]),
        (["a5 b5 ?5"], [False]),
        (["a5 b5 c0"], [False]),
        (["a1 b2 c3", "a1 b2 c3 a4", "a1 b2 c3 a4 b5 c6"], [True, False, True]),
        (["a1 b2 c3", "a1 b2 c3 a1 b2 c9"], [True, True]),
        # A void, and a correction.
        (["a1 b2 c3 d4", "a1 b2 c3", "a1 b2 c3 d5"], [True, False, False]),
        # A ticket moves from a to b, so the whole difference is c's.
        (["a1 b2 c3", "b1 b2 c3 c7"], [True, False]),
        # Any two differ by three vessels, but the third less the other two is g's catch.
        (["a1 b2 c3", "d4 e5 f6", "a1 b2 c3 d4 e5 f6 g7"], [True, True, False]),
        (["a1 b2 c3", "d4 e5 f6", "a1 b2 c3 d4 e5 f6"], [True, True, True]),
    ],
)
def test_a_total_is_published_only_if_nothing_leaves_one_or_two_vessels(totals, outcomes):
    assert published(*totals) == outcomes


def test_no_sum_or_difference_of_published_totals_has_fewer_than_three_vessels():
    draw, most = random.Random(1), 0
    for _ in range(30):
        tickets = [f"{draw.choice('abcdef')}{2**power}" for power in range(10)]
        asked = [" ".join(draw.sample(tickets, draw.randint(1, 10))) for _ in range(6)]
        given = [one.split() for one, was in zip(asked, published(*asked), strict=True) if was]
        most = max(most, len(given))
        for signs in product((-1, 0, 1), repeat=len(given)):
            left = Counter()
            for sign, total in zip(signs, given, strict=True):
                left.update(dict.fromkeys(total, sign))
            assert len({one[0] for one, count in left.items() if count}) not in (1, 2)
    assert most >= 4


def test_a_total_of_the_first_release_still_counts():
    earlier = {"01234": 5.0, "b": 6.0, "c": 7.0}
    rows = [("1234", 2.0), ("1234", 3.0), ("b", 6.0), ("c", 7.0)]
    new = [("1234", 1.0), ("b", 2.0), ("c", 4.0)]
    assert is_safe_beside(deliveries_of([*rows, *new]), earlier)
    assert not any(
        is_safe_beside(deliveries_of([*rows, *o]), earlier) for o in combinations(new, 2)
    )
