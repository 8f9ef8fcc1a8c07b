"""Runs over one another, and parameters as a report shows them."""

import math

import numpy as np
import pytest
from tests.support.stocks import TABLES, in_parts, small_draft, small_stock

import lithodes
from lithodes.units import KILOGRAMS_PER_POUND

YEARS = (2000, 2001, 2002)
POT = {"fleet": "pot", "season": "fishery"}
CPUE = {"indices": {"cpue": POT | {"measure": "biomass", "catchability": 1, "cv": 0.2}}}
INDEX = [{"series": "cpue", "year": year, "observed": 1300 + 7 * (year % 3)} for year in YEARS]
BLOCK = {"years": [2001, 2001], "acts": "exponential", "start": math.log(2), "fixed": True}
HIGH_M = {"male": {"natural_mortality": {"rate": 0.2, "blocks": [BLOCK]}}}


def compared(undrawn, *stocks, given=None):
    found = lithodes.compare(*stocks, labels=list("ABCDEFGHIJ"[: len(stocks)]))
    return found, undrawn(found, stock=list(stocks) if given is None else given)


def lines(report, figure, title):
    (axes,) = (one for one in report.canvases[figure].axes if one.get_title("left") == title)
    return {one.get_label(): one for one in axes.lines if not one.get_label().startswith("_")}


def test_an_offset_is_shown_as_the_rate_that_it_gives(undrawn):
    block = BLOCK | {
        "fixed": False,
        "bounds": [0, 2],
        "prior": {"type": "normal", "mean": 0.7, "sd": 0.1},
    }
    stock = small_stock({"male": {"natural_mortality": {"rate": 0.2, "blocks": [block]}}})
    report = undrawn(result := lithodes.assess(stock), stock=stock)
    row, offset = report.table("estimated-parameters")[0], result.parameters[0]
    assert (row["Parameter"], row["Years"]) == ("M, males (per year)", "2001")
    assert float(row["Value"]) == pytest.approx(0.2 * math.exp(offset.value))
    assert float(row["SE"]) == pytest.approx(float(row["Value"]) * offset.se, rel=1e-5)
    assert row["Estimated as"].startswith(f"log multiplier: {offset.value:.4f} (SE ")
    assert row["Bounds and prior"] == "0 to 2; normal (mean 0.7, SD 0.1)"
    assert list(report.table("parameters")[0]) == ["Parameter", "Estimate", "SE", "Flag"]
    assert "is not the quantity itself" in undrawn(result).text


def test_runs_are_overlaid_and_their_parameters_lined_up(undrawn):
    blocks = [{"years": [2002, 2002], "start": 0.1, "fixed": True}]
    values = [{"start": 0.25, "fixed": True, "blocks": blocks}, 0.5, 1]
    gear = {"fleets": {"pot": {"selectivity": {"values": values}}}}
    found, report = compared(undrawn, small_stock(), small_stock(HIGH_M | gear))
    m = lines(report, "m-by-run", "M, male")
    assert [list(m[run].get_ydata()) for run in "AB"] == [[0.2] * 3, [0.2, 0.4, 0.2]]
    later = lines(report, "selectivity-at-size-by-run", "pot, males, 2002")
    assert [later[run].get_ydata()[0] for run in "AB"] == [0.25, 0.1]
    f = found.runs[1].assessment.table("f").cells("value")
    assert lines(report, "f-by-run", "pot, males")["B"].get_ydata() == pytest.approx(f)
    usual, high = report.table("parameters-by-run")[:2]
    assert (usual["Years"], usual["A"], usual["A, SE"]) == (
        "all years (B: 2000, 2002)",
        "0.2",
        "fixed",
    )
    assert (high["Years"], high["A"], high["B"]) == ("2001", "", "0.4")
    mean = report.column("reference-points-by-run", "Recruits (thousand crab)", "Run")
    recruits = [one.value for one in found.runs[0].assessment.recruitment]
    assert float(mean["A"]) == pytest.approx(np.mean(recruits))


def test_other_units_and_names_come_to_the_same_lines(undrawn):
    pounds = 1000 / KILOGRAMS_PER_POUND
    draft = small_draft(
        {
            "units": {"biomass": "lb", "numbers": "ones"},
            "recruitment": {"log_mean": {"start": math.log(5e5), "fixed": True, "bounds": [0, 20]}},
            "initial": {"log_numbers": {"male": np.log([1e6, 6e5, 4e5]).tolist()}},
        },
        catch=[row | {"series": "kept", "observed": 300 * pounds} for row in TABLES["catch"]],
    )
    settings, known = draft.settings, {"recruitment": {"log_mean": {"fixed": True}}}
    settings["catch"] = {"kept": settings["catch"]["landed"] | {"fleet": "directed"}}
    settings["fleets"] = {"directed": settings["fleets"]["pot"]}
    settings["advice"] = settings["advice"] | {"directed_fleets": ["directed"]}
    found, report = compared(undrawn, small_stock(known), draft.validated())
    for figure, title in (
        ("fits-to-catches-by-run", "landed"),
        ("f-by-run", "pot, males"),
        ("recruitment-by-run", ""),
    ):
        drawn = lines(report, figure, title)
        assert drawn["B"].get_ydata() == pytest.approx(drawn["A"].get_ydata(), rel=1e-3)
    assert "B: the fleet directed is shown as pot." in report.text
    assert found.table("catch_fits").where(run="B").cells("observed") == pytest.approx([300] * 3)
    mean = found.table("natural_parameters").where(parameter="recruitment.log_mean")
    assert mean.cells("value") == pytest.approx([500, 500])


def test_one_runs_confidential_year_is_left_out_of_every_run(undrawn):
    few = small_stock(CPUE | {"management": {"vessels": {"2001": 2}}}, indices=INDEX)
    _, report = compared(undrawn, small_stock(CPUE | HIGH_M, indices=INDEX), few)
    for name in ("fits-to-catches-by-run", "fits-to-indices-by-run", "f-by-run"):
        (axes,) = report.canvases[name].axes
        points = np.vstack([line.get_xydata() for line in axes.lines])
        assert {*points[~np.isnan(points).any(axis=1), 0]} == {2000, 2002}
        assert all(np.isnan(one.get_ydata()[1]) for one in axes.lines if one.get_label() == "A")
    rows = [
        one for one in report.table("all-parameters-by-run") if one["Parameter"] == "F, pot, males"
    ]
    assert [one["Value"] == one["Estimate"] == "confidential" for one in rows] == [0, 1, 0] * 2
    alone = undrawn(lithodes.assess(few), stock=few).table("yearly-parameters")
    (row,) = (one for one in alone if one["Year"] == "2001" and one["Parameter"].startswith("F"))
    assert {row["Value"], row["SE"], row["Estimated as"]} == {"confidential"}


def test_a_run_without_its_stock_shows_what_its_result_has(undrawn):
    stocks = small_stock(), small_stock(HIGH_M)
    _, report = compared(undrawn, *stocks, given=[stocks[0], None])
    assert "B: only its result is at hand, not its stock." in report.text
    assert set(lines(report, "fits-to-catches-by-run", "landed")) == {"Observed", "A"}
    assert set(lines(report, "recruitment-by-run", "")) == {"A", "B"}
    assert all(report.table("parameters-as-estimated-by-run")[0][run] for run in "AB")
    _, report = compared(undrawn, *stocks, given=[None, None])
    assert set(report.canvases) == {"mmb-by-run", "advice-by-run", "recruitment-by-run"}


def test_models_of_every_type_can_stand_together(undrawn):
    whole = in_parts(small_draft({"title": "East"}), small_draft({"title": "West"} | HIGH_M))
    others = map(lithodes.read_stock, ("pigkc", "pigkc-tier5"))
    found, report = compared(undrawn, whole, *others)
    assert "C: its model has none." in report.text
    smoothed = {one.year: one.value for one in found.runs[1].assessment.mmb}
    line = lines(report, "fits-to-indices-by-run", "survey")["B"]
    points = {x: y for x, y in line.get_xydata() if not np.isnan(x)}
    assert points == pytest.approx({year: smoothed[year] for year in points})
    assert list(lines(report, "m-by-run", "West: M, male")["A"].get_ydata()) == [0.2, 0.4, 0.2]


def test_classes_of_other_widths_are_drawn_per_mm(undrawn):
    sampled = {"compositions": {"pot": POT | {"component": "total", "sample_size": 50}}}
    sample = {"series": "pot", "year": 2001, "90": 1, "105": 1}
    wider = sampled | {"population": {"size_breaks": [90, 105, 120, 150]}}
    stocks = (small_stock(one, compositions=[sample | {"120": 2}]) for one in (sampled, wider))
    _, report = compared(undrawn, *stocks)
    drawn = lines(report, "pooled-sizes-by-run", "pot")
    assert drawn["A"].get_ydata() @ [15, 15, 15] == pytest.approx(1)
    assert drawn["B"].get_ydata() @ [15, 15, 30] == pytest.approx(1)
