import csv
import math
from dataclasses import asdict
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest
from tests.support.processes import lithodes, lithodes_json
from tests.support.tables import columns

from lithodes.errors import InputError
from lithodes.records.discards.estimation import estimate_discards

REFERENCE = Path(__file__).parents[4] / "shared" / "reference" / "discards"
HEAD = "year,pot_lifts,sublegal,legal_discarded,legal_retained,discarded_lb,retained_lb\n"
OBSERVER = HEAD + "2020,10,40,10,100,75,300\n"
TICKETS = (
    "year,pot_lifts,retained,retained_lb,sampled_pot_lifts,sampled_retained,sampled_retained_lb\n"
    "2020,1000,8000,20000,100,1250,3000\n"
)


def estimate(observer=OBSERVER, tickets=TICKETS, **options):
    return estimate_discards(
        columns(observer, "observer.csv"), columns(tickets, "tickets.csv"), **options
    )


def as_in_reference(result):
    """Every quantity, under the reference's key of approach, method, quantity and year."""
    found = {}
    pounds = {one.year: one.retained_lb for one in result.years}
    for one in (*result.estimates, *result.without_observers):
        values = asdict(one) | {
            "mortality_per_retained_lb": one.mortality_lb / pounds[one.year],
            "retained_plus_mortality_million_lb": (one.mortality_lb + pounds[one.year]) / 1e6,
        }
        found |= {(one.approach, one.method, name, one.year): v for name, v in values.items()}
    for one in result.years:
        found |= {("observer", "", name, one.year): v for name, v in asdict(one).items()}
    for one in result.rates:
        for name, value in asdict(one).items():
            found["observer", "", f"{name}_{one.basis.removesuffix('s')}", one.year] = value
    for one in result.workings:
        stem, _, part = one.name.rpartition("_")
        ending = "_number" if one.approach == "trawl" else "_lb"
        for name in (one.name, one.name + ending, f"{stem}_lb_{part}"):
            found[one.approach, "", name, one.year] = one.value
    return found


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="../shared/reference/discards is not here")
def test_every_reference_value_for_norton_sound():
    found = as_in_reference(
        estimate_discards(
            REFERENCE / "observer.csv",
            REFERENCE / "fish_tickets.csv",
            unobserved=REFERENCE / "unobserved_year.csv",
            discard_sizes=REFERENCE / "discard_size_composition.csv",
            trawl_sizes=REFERENCE / "trawl_size_composition.csv",
            size_classes=REFERENCE / "size_classes.csv",
        )
    )
    rows = list(csv.DictReader((REFERENCE / "expected.csv").read_text().splitlines()))
    assert len(rows) == 466
    for row in rows:
        key = (row["approach"], row["method"], row["quantity"].lower())
        years = {"mean": range(2012, 2020), "2012-2019": [None]}.get(row["year"])
        value = fmean(found[*key, year] for year in years or [int(row["year"])])
        assert value == pytest.approx(float(row["value"]), rel=1e-8), row


def test_the_ten_methods_by_hand():
    # Per pot: 5 discarded, 15 in all, and 12.5 on the sampled tickets; in lb 7.5, 37.5 and 30.
    crab = {"LNR": 5000, "LNR2": 3200, "Sub": 7000, "Sub2": 1600, "Ratio": 4000}
    pounds = {"LNR": 7500, "LNR2": 5000, "Sub": 17500, "Sub2": 5000, "Ratio": 5000}
    expected = {name: 0.5 * 1.5 * one for name, one in crab.items()}
    expected |= {f"{name}.lb": 0.5 * one for name, one in pounds.items()}
    result = estimate(handling_mortality=0.5)
    assert {one.method: one.mortality_lb for one in result.estimates} == pytest.approx(expected)
    assert result.warnings == ()


def test_a_negative_estimate_is_shown_and_kept_from_models():
    result = estimate(tickets=TICKETS.replace("8000", "16000"), methods=["Sub", "LNR"])
    assert result.estimates[0].discards_number == -1000
    assert result.warnings[0].startswith("Sub (observer) is negative in 2020")
    assert result.for_model("LNR")[0].discards_number == 5000
    with pytest.raises(InputError, match="Sub gives negative discards in 2020"):
        result.for_model("Sub")


def test_a_year_of_tickets_without_observers_is_predicted():
    result = estimate(OBSERVER + "2021,NA,,,,,\n", TICKETS + "2021,500,4000,9000,,,\n2022,0,0,0\n")
    assert [one.discards_lb for one in result.for_model("LNR.lb", "average")] == [7500, 3750]
    assert result.for_model("LNR.lb", "average_lb")[1].discards_lb == 9000 * 7500 / 20000
    assert {"2022 had no fishing, so no discards."} < set(result.warnings)
    with pytest.raises(InputError, match=r"no estimate by LNR.lb \(regression\) for 2021"):
        result.for_model("LNR.lb", "regression")


def test_a_zero_divisor_costs_only_the_methods_that_use_it():
    result = estimate(HEAD + "2020,10,40,10,0,75,0\n", TICKETS.replace("100,1250,3000", "0,0,0"))
    assert [one.method for one in result.estimates] == ["LNR", "Sub", "LNR.lb", "Sub.lb"]
    assert (
        "Ratio has no estimate for 2020: a value is blank, or its divisor is zero."
        in result.warnings
    )


def test_unweighed_discards_take_their_weight_from_their_sizes():
    result = estimate(
        "year,pot_lifts,sublegal,legal_discarded,legal_retained\n2020,10,40,10,100\n",
        "year,pot_lifts,retained\n2020,1000,8000\n",
        methods=["LNR"],
        mean_weight="size_composition",
        size_classes=columns("size_class_mm,mean_weight_lb\n80,1\n90,2\n"),
        discard_sizes=columns("year,size_class_mm,proportion\n2020,80,0.75\n2020,90,0.25\n"),
    )
    assert result.estimates[0].mortality_lb == pytest.approx(0.2 * 5000 * 1.25)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"observer": OBSERVER.replace("40", "-40")}, "observer.csv, line 2, sublegal: should be"),
        ({"observer": OBSERVER.replace("40", "")}, "line 2, sublegal: a value is needed"),
        ({"observer": OBSERVER.replace("2020,10", "2020,0")}, "line 2, pot_lifts: should be above"),
        ({"observer": OBSERVER + "2020/21,5,1,1,1,1,1"}, "line 3, year: this row repeats line 2"),
        ({"observer": OBSERVER + "2021,5,1,1,1,1,1"}, "line 3, year: tickets.csv has no fishing"),
        ({"observer": OBSERVER.replace("pot_lifts", "pots")}, "pot_lifts: there is no such column"),
        ({"tickets": TICKETS.replace("retained_lb", "retained_kg")}, "retained_lb: there is no"),
        ({"observer": HEAD}, "the table has no rows"),
        ({"methods": ["LNR3"]}, "there is no discard_estimator 'LNR3'"),
        ({"handling_mortality": 20}, "handling_mortality: should be less than or equal to 1"),
        ({"approaches": ["trawl"]}, "trawl needs the tables"),
        (
            {
                "size_classes": columns("size_class_mm,mean_weight_lb\n80,1\n90,2\n"),
                "discard_sizes": columns("year,size_class_mm,proportion\n2020,80,.7\n2020,90,.2\n"),
            },
            "line 2, proportion: the proportions of 2020 add up to 0.9",
        ),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        estimate(**options)


def pot_table(discards, trips=None):
    head = "year,trip,sublegal,legal_discarded,legal_retained,discarded_lb,retained_lb\n"
    rows = zip(trips or range(len(discards)), discards, strict=True)
    return head + "".join(f"2020,{trip},{crab},0,5,{crab},15\n" for trip, crab in rows)


def test_the_bootstrap_gives_the_standard_error_of_a_mean():
    crab = np.random.default_rng(3).poisson(6, 200)
    result = estimate(pot_table(crab), methods=["LNR"])
    (one,) = result.estimates
    se = 0.2 * 1000 * crab.std() / math.sqrt(200)
    assert one.mortality_lb == pytest.approx(0.2 * 1000 * crab.mean())
    # With 2,000 replicates, these have a sampling error of about 2%.
    assert one.se_lb == pytest.approx(se, rel=0.06)
    assert one.upper_lb - one.lower_lb == pytest.approx(2 * 1.96 * se, rel=0.08)
    assert estimate(pot_table(crab[::-1]), methods=["LNR"]) == result


def test_pots_of_one_trip_can_be_drawn_together():
    table = pot_table([trip for trip in range(20) for _ in range(9)], sorted([*range(20)] * 9))
    (one,) = estimate(table, methods=["LNR.lb"], bootstrap={"resample": "trip"}).estimates
    assert one.se_lb == pytest.approx(0.2 * 1000 * np.arange(20).std() / math.sqrt(20), rel=0.06)


@pytest.mark.slow
def test_the_command(tmp_path):
    paths = tmp_path / "observer.csv", tmp_path / "tickets.csv"
    paths[0].write_text(OBSERVER)
    paths[1].write_text(TICKETS.replace("8000", "16000"))
    first = lithodes_json("discards", *paths)["estimates"][0]
    assert (first["year"], first["method"], first["mortality_lb"]) == (2020, "LNR", 1500)
    shown = lithodes("discards", *paths, "--methods", "Sub").stdout
    assert "-1,000" in shown
    assert "Warning: Sub (observer) is negative" in shown
