import csv

import pytest
from tests.support.cpue import REFERENCE, csv_text, needs_reference, pots, reference_rows
from tests.support.processes import lithodes, lithodes_json

pytestmark = pytest.mark.slow

COLUMNS = ("--count", "crab", "--effort", "pots")


@pytest.fixture
def lifts(tmp_path):
    path = tmp_path / "lifts.csv"
    path.write_text(csv_text(pots()))
    return path


def test_json_has_the_fields_of_the_contract(lifts, tmp_path):
    out = tmp_path / "residuals.csv"
    terms = ("--terms", "month, ns(soak, 4)", "--residuals", out)
    result = lithodes_json("cpue", lifts, "--family", "negbin", *COLUMNS, *terms)
    assert result["terms"] == ["year", "ns(soak, 4)"]
    assert list(result["index"][0])[:3] == ["year", "value", "se"]
    assert len(out.read_text().splitlines()) == 1501


def test_a_person_sees_the_index_the_path_and_the_rows_dropped(lifts, tmp_path):
    blocks = tmp_path / "blocks.csv"
    blocks.write_text("block,area\n1,10\n2,20\n3,5\n")
    options = ("--terms", "vessel", "--blocks", blocks, "--trim", "soak:5:95")
    shown = lithodes("cpue", lifts, *COLUMNS, *options).stdout
    assert shown.startswith("year:block + vessel\n")
    assert all(words in shown for words in ("2014", "+ vessel", "GVIF", "soak is outside"))


@needs_reference
def test_raw_fish_tickets_give_the_index_from_r():
    folder = REFERENCE / "sim-fish-tickets"
    options = (
        "--family lognormal --count crab --effort effort --terms vessel,week,area,permit "
        "--sum-by ticket,vessel,permit,stat_area --sum pounds --drop-empty effort,crab,pounds "
        "--week landing_date --censor 1977-1993:3 --censor 1994-2023:6:6 --years 1994-2007"
    )
    result = lithodes_json(
        "cpue", folder / "data.csv", "--map", folder / "stat_areas.csv", *options.split()
    )
    rows = reference_rows("sim-fish-tickets/lognormal_1994-2007_index.csv")
    expected = [float(row["index"]) for row in rows]
    assert [one["value"] for one in result["index"]] == pytest.approx(expected, rel=1e-4)


def test_cleaned_rows_are_written_but_never_over_a_file(lifts, tmp_path):
    out = tmp_path / "clean.csv"
    result = lithodes_json("clean-cpue", lifts, "--years", "2011-2012", "--out", out)
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert len(rows) == result["rows_kept"] == 1500 - result["dropped"][0]["rows"]
    assert {row["year"] for row in rows} == {"2011", "2012"}
    before = lifts.read_bytes()
    assert lithodes("clean-cpue", lifts, "--out", lifts).returncode == 2
    assert lifts.read_bytes() == before


def test_soak_and_leslie_commands(lifts, tmp_path):
    shown = lithodes("soak-curve", lifts, *COLUMNS, "--soak", "soak", "--standard-days", 6).stdout
    assert "CPUE at 6 days" in shown
    weeks = tmp_path / "weeks.csv"
    weeks.write_text(
        "year,week,pots,crab\n2001/02,1,10,100\n2001/02,2,10,90\n2001/02,3,10,81\n"
        "2006/07,1,10,100\n2006/07,2,10,80\n2006/07,3,10,64\n"
    )
    periods = ("--period", "1999-2004", "--period", "2005-2010")
    assert (
        "before: 2.0000" in lithodes("leslie", weeks, *COLUMNS, "--time", "week", *periods).stdout
    )


@pytest.mark.parametrize(
    ("options", "words"), [(("--terms", "depth"), "line 1, depth"), (("--trim", "soak"), "--trim")]
)
def test_bad_input_exits_with_one_message(lifts, options, words):
    finished = lithodes("cpue", lifts, *COLUMNS, *options, "--json")
    assert (finished.returncode, finished.stdout, finished.stderr.count("\n")) == (2, "", 1)
    assert words in finished.stderr
