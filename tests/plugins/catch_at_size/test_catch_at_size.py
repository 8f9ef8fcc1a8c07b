import pytest
from tests.support.processes import lithodes
from tests.support.stocks import small_stock
from tests.support.tables import columns

from lithodes.errors import InputError
from lithodes.files.table import read_table
from lithodes.records.catch_at_size.estimation import estimate_catch_at_size

# Vessel A's proportions are 0.1 below, then 0.4, 0.5 and 0. B's are 0, 0, 0.5 and 0.5 above.
SAMPLES = """year,vessel,trip,date,size,count
2022/23,A,1,2022-08-01,99,1
2022/23,A,1,1 Aug 2022,100,4
2022/23,a,1,2022-08-02,110,5
2022/23,B,1,2022-08-01,119.9,20
2022/23,B,1,2022-08-01,120,20
"""
CATCHES = "year,vessel,catch\n2022,A,3000\n2022,B,1000\n2022,C,4000\n"


def estimate(samples=SAMPLES, catches=CATCHES, **options):
    tables = columns(samples, "samples.csv"), catches and columns(catches, "catches.csv")
    return estimate_catch_at_size(*tables, **{"size_breaks": (100, 110, 120)} | options)


def test_vessels_are_weighted_by_their_catch_and_tails_pooled():
    (year,) = estimate().years
    assert year.proportions == pytest.approx((0.75 * 0.5, 0.75 * 0.5 + 0.25))
    assert year.numbers == pytest.approx((3000, 5000))
    assert (year.share_below, year.share_above) == pytest.approx((0.075, 0.125))
    assert (year.year, year.sample_size, year.vessels_sampled) == (2022, 3, 2)


def test_a_dropped_tail_takes_its_catch_with_it():
    result = estimate(below="drop")
    assert result.years[0].numbers == pytest.approx((2400, 5000))
    assert result.years[0].proportions == pytest.approx((24 / 74, 50 / 74))
    assert result.warnings == (
        "Left out 7.50% of 2022's catch, below the size classes.",
        "These names in samples differ only in case, spacing or punctuation: 'a' is read as 'A'.",
        "These columns of samples were not used: trip.",
    )


def test_unweighted_samples_need_no_catches():
    (year,) = estimate(catches=None, weighting="pooled").years
    assert year.proportions == pytest.approx((0.1, 0.9))
    assert year.total is None


@pytest.mark.parametrize(
    "pots", ["year,crab\n2022,0\n2022,10\n2022,50\n", "year,pot_lifts,crab\n2022,3,60\n"]
)
def test_total_catch_is_observer_cpue_times_effort(pots):
    (year,) = estimate(pots=columns(pots), effort=columns("year,pot_lifts\n2022,1000\n")).years
    assert year.numbers == pytest.approx((7500, 12500))


@pytest.mark.parametrize(
    ("rule", "size"),
    [
        ("trips", 2),
        ({"type": "crab_measured", "factor": 0.1}, 5),
        ({"type": "crab_measured", "at_most": 30}, 30),
    ],
)
def test_input_sample_sizes(rule, size):
    assert estimate(sample_size=rule).years[0].sample_size == size


def test_a_row_for_each_crab_and_each_landing():
    samples = "year,boat,date,sex,cl\n" + "".join(
        f"2022,A,2022-08-01,{crab}\n" for crab in ("M,101", "m,111", "M,112", "F,")
    )
    catches = "year,boat,ticket,catch\n2022,A,1,100\n2022,A,2,200\n2021,A,3,50\n"
    result = estimate(
        samples, catches, keep={"sex": ["M"]}, columns={"vessel": "boat", "size": "cl"}
    )
    assert result.years[0].numbers == pytest.approx((100, 200))
    assert result.warnings == (
        "There is catch but no sample in 2021.",
        "Rows of samples are left out because their sex is not M: lines 5.",
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"catches": CATCHES.replace("B", "D")}, "line 5, vessel: catches.csv has no catch by .*B"),
        ({"catches": CATCHES.replace("C", "A")}, "line 4, year, vessel: this row repeats line 2"),
        ({"catches": None}, "need the table of catches"),
        ({"samples": SAMPLES.replace(",110,", ",1100,")}, "line 4, size: should be above 0 and at"),
        ({"samples": SAMPLES.replace(",110,5", ",110,-5")}, "line 4, count: should be zero"),
        ({"size_breaks": (100, 100)}, "each break should be above the one before"),
        ({"size_breaks": (150, 160), "below": "drop"}, "no crab of 2022 is within"),
        ({"pots": columns("year,crab\n2022,60\n")}, "pot_lifts: there is no such column"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        estimate(**options)


@pytest.mark.slow
def test_the_command_writes_rows_that_a_stock_takes(tmp_path):
    paths = tmp_path / "samples.csv", tmp_path / "catches.csv"
    paths[0].write_text(SAMPLES.replace("2022/23", "2001/02"))
    paths[1].write_text(CATCHES.replace("2022", "2001"))
    breaks = ",".join(map(str, small_stock().settings.population.size_breaks))
    printed = lithodes("catch-at-size", *paths, "--breaks", breaks, "--csv", "dock").stdout
    stock = small_stock(
        {"compositions": {"dock": {"fleet": "pot", "season": "fishery"}}},
        compositions=[record.cells for record in read_table(printed.encode(), "out.csv")],
    )
    (row,) = stock.tables["compositions"]
    assert (row.year, row.sample_size, sum(row.by_size)) == pytest.approx((2001, 3, 1))
    assert "5,000" in lithodes("catch-at-size", *paths, "--breaks", "100:120:10").stdout
