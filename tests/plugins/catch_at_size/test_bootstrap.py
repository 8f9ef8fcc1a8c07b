"""Samples whose worth is known by hand. 10,000 replicates give it to about 2%."""

import pandas
import pytest
from tests.support.processes import lithodes_json

from lithodes import InputError, estimate_catch_at_size

SIZES, BREAKS = (105, 115, 125, 135), (100, 110, 120, 130, 140)


def samples(counts_in, trips=4, pots=10, year=2024):
    return pandas.DataFrame(
        {"year": year, "vessel": f"V{trip}", "trip": 1, "pot": pot, "size": size, "count": count}
        for trip in range(trips)
        for pot in range(pots)
        for size, count in zip(SIZES, counts_in(trip, pot), strict=True)
        if count
    )


def all_of(at):
    return [20 * (at % 4 == one) for one in range(4)]


def estimate(rows, resample, catches=None, replicates=10_000):
    method = {"type": "bootstrap", "resample": resample, "replicates": replicates}
    weighting = "pooled" if catches is None else "vessel_catch"
    return estimate_catch_at_size(
        rows, catches, size_breaks=BREAKS, weighting=weighting, sample_size=method
    )


@pytest.mark.parametrize(
    ("counts_in", "resample", "expected"),
    [
        # Pots that are all alike vary only by their 800 crab.
        (lambda trip, pot: [5, 5, 5, 5], "pot", 800),
        # Each pot holds one size, and so tells no more than one crab.
        (lambda trip, pot: all_of(10 * trip + pot), "pot", 40),
        (lambda trip, pot: all_of(trip), "trip", 4),
    ],
)
def test_a_sample_is_worth_its_independent_draws(counts_in, resample, expected):
    (year,) = estimate(samples(counts_in), resample).years
    assert year.sample_size == pytest.approx(expected, rel=0.04)


def test_a_vessel_that_stands_for_nearly_all_the_catch_sets_the_sample_size():
    # Its 10 pots, of which a replicate draws about as many, hold 200 crab.
    catches = pandas.DataFrame({"year": 2024, "vessel": ["V0", "V1"], "catch": [1e6, 1]})
    (year,) = estimate(samples(lambda *_: [5] * 4, trips=2), "pot", catches).years
    assert year.sample_size == pytest.approx(200 / (1 + 0.05), rel=0.04)


def test_neither_the_order_of_rows_nor_a_new_year_changes_a_sample_size():
    rows = samples(lambda trip, pot: [1 + pot, 5, 2 + trip, 3])
    more = pandas.concat([rows.assign(year=2023), rows[::-1]])
    assert estimate(more, "pot", None, 100).years[1] == estimate(rows, "pot", None, 100).years[0]


def test_too_few_trips_are_a_finding_and_no_pot_column_is_an_error():
    rows = samples(lambda *_: [5] * 4, trips=1)
    assert "few_to_resample" in [one.code for one in estimate(rows, "trip", None, 100).findings]
    with pytest.raises(InputError, match="pot"):
        estimate(rows.drop(columns="pot"), "pot")


@pytest.mark.slow
def test_the_command_gives_them_with_a_report(tmp_path):
    rows, page = samples(lambda trip, pot: [1 + pot, 5, 2 + trip, 3]), tmp_path / "sizes.html"
    rows.to_csv(file := tmp_path / "samples.csv", index=False)
    options = "--breaks 100:140:10 --weighting pooled --sample-size bootstrap --resample pot"
    found = lithodes_json("catch-at-size", file, *options.split(), "--report", page)
    assert found["years"][0]["sample_size"] == estimate(rows, "pot", None, 500).years[0].sample_size
    assert "the crab behind it" in page.read_text()
