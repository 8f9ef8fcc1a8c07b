"""Parameters on the natural scale, against GMACS's own report and hand calculation."""

import math
from dataclasses import replace

import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import in_parts, small_draft, small_stock

import lithodes
from lithodes import maths
from lithodes.assessment.details.parameters.any_model import parameters_of
from lithodes.kinds import Estimable, Meaning, ParameterEstimate, Selectivity, Settings, Verdict

YEARS = (2000, 2001, 2002)


def natural(stock, **options):
    result = lithodes.assess(stock, **options)
    table = result.table("natural_parameters")
    assert {one.name for one in result.parameters} <= set(table.cells("parameter"))
    return table


def one(table, label, years=""):
    (row,) = table.where(label=label, years=years).rows
    return row


def at_gmacs(case):
    return natural(SHARED / case, start=SHARED / case / "gmacs.par", fit=False)


def fixed(value, **more):
    return {"start": value, "fixed": True, **more}


def with_m(mortality, **tables):
    return natural(small_stock({"male": {"natural_mortality": mortality}}, **tables), fit=False)


@needs_shared
@pytest.mark.slow
def test_bristol_bay_has_the_m_and_f_of_its_gmacs_report():
    table = at_gmacs("bbrkc-2025")
    lines = (SHARED / "bbrkc-2025/Gmacsall.out").read_text().splitlines()
    at = lines.index("Natural_mortality-by-class: dataframe")
    m = {(w[1], int(w[0])): float(w[3]) for w in map(str.split, lines[at + 2 : at + 102])}
    for sex in ("male", "female"):
        for years, year in (("1975-1979, 1985-2024", 1990), ("1980-1984", 1982)):
            assert one(table, f"M, {sex}s", years)["value"] == pytest.approx(m[sex, year])
    high = one(table, "M, males", "1980-1984")
    assert (high["estimate"], high["estimate_se"]) == pytest.approx((1.487037, 0.030724), rel=2e-3)
    assert (high["estimated_as"], high["lower"], high["upper"]) == ("log multiplier", 0, 2)
    usual = one(table, "M, males", "1975-1979, 1985-2024")
    assert usual["prior"] == "lognormal (median 0.18, log SD 0.04)"
    assert one(table, "F, Pot Fishery, males", "1975")["value"] == pytest.approx(0.40071857)
    males, females = 40485091.77, 38388881.47
    assert one(table, "Recruits", "1975")["value"] == pytest.approx(males + females)
    share = one(table, "Male share of recruits", "1975")["value"]
    assert share == pytest.approx(males / (males + females))


@needs_shared
@pytest.mark.slow
def test_an_error_that_rests_on_several_parameters_is_that_of_gmacs():
    lines = (SHARED / "smbkc-2024/Gmacsall.out").read_text().splitlines()
    at = lines.index("Summary: dataframe")
    column, table = lines[at + 1].split().index("Recruit_male"), at_gmacs("smbkc-2024")
    for words in map(str.split, lines[at + 12 : at + 42 : 10]):
        row = one(table, "Recruits", words[0])
        assert row["value"] == pytest.approx(float(words[column]))
        assert row["se"] / row["value"] == pytest.approx(float(words[column + 2]), rel=5e-3)


@pytest.mark.parametrize(
    ("acts", "on_log", "value", "words"),
    [
        ("replaces", False, 0.5, "itself"),
        ("adds", False, 0.7, "amount added"),
        ("multiplies", False, 0.1, "multiplier"),
        ("exponential", False, 0.2 * math.exp(0.5), "log multiplier"),
        ("replaces", True, math.exp(0.5), "logarithm"),
        ("adds", True, 0.2 * math.exp(0.5), "log multiplier"),
        ("multiplies", True, math.sqrt(0.2), "multiplier of the logarithm"),
        ("exponential", True, 0.2 ** math.exp(0.5), "log multiplier of the logarithm"),
    ],
)
def test_a_block_is_the_value_that_it_gives(acts, on_log, value, words):
    block = fixed(0.5, years=[2001, 2001], acts=acts, on_log=on_log)
    table = with_m({"rate": 0.2, "blocks": [block]})
    row = one(table, "M, males", "2001")
    assert (row["value"], row["estimate"]) == pytest.approx((value, 0.5))
    assert (row["estimated_as"], row["status"], row["unit"]) == (words, "fixed", "per year")
    assert one(table, "M, males", "2000, 2002")["value"] == 0.2


def test_yearly_changes_links_and_steps_of_size_are_told_apart():
    table = with_m(
        {
            "rate": 0.2,
            "by_size": [{"from_size": 120, "log_multiplier": fixed(math.log(2))}],
            "blocks": [fixed(1.5, years=[2001, 2002], acts="multiplies")],
            "links": [{"years": [2002, 2002], "slopes": [fixed(0.1, covariate="warmth")]}],
            "deviations": [fixed(0.2, years=[2001, 2002], random_walk=True)],
        },
        covariates=[{"covariate": "warmth", "year": 2002, "value": 3}],
    )
    small, steady = "M, males under 120 mm", "2001-2002, before yearly changes"
    assert one(table, small, steady)["value"] == pytest.approx(0.3)
    assert table.where(label="M, males from 120 mm").cells("value") == pytest.approx([0.4, 0.6])
    last = one(table, small, "2002")
    assert last["value"] == pytest.approx(0.3 * math.exp(0.1 * 3 + 2 * 0.2))
    assert (last["estimated_as"], last["yearly"]) == ("step in the log multiplier", True)
    slope = one(table, f"{small}, multiplier for each unit of warmth", "2002")
    assert slope["value"] == pytest.approx(math.exp(0.1))


def test_an_offset_from_another_has_the_error_of_both():
    def normal(mean, sd):
        return {"start": mean, "prior": {"type": "normal", "mean": mean, "sd": sd}}

    shared = {
        "usual": normal(2.0, 0.1),
        "offset": normal(0.5, 0.2) | {"relative_to": "parameters.usual"},
        "twin": {"same_as": "parameters.offset"},
        "held": normal(3.0, 1.0) | {"start": 0.5, "bounds": [0, 1]},
    }
    table = natural(small_stock({"parameters": shared}))
    value = 2 * math.exp(0.5)
    for name in ("offset", "twin"):
        row = one(table, f"Shared: {name}")
        assert (row["value"], row["se"]) == pytest.approx(
            (value, value * math.hypot(0.05, 0.2)), 1e-4
        )
    assert row["status"] == "same as parameters.offset"
    assert one(table, "Shared: offset")["estimated_as"] == "log ratio to parameters.usual"
    held = one(table, "Shared: held")
    assert (held["status"], held["se"]) == ("on its upper bound", None)
    assert held["prior"] == "normal (mean 3, SD 1)"


def test_logarithms_and_rescaled_curves_come_to_what_the_model_uses():
    curve = {"type": "by_class", "values": [0.25, 0.5, 0.8], "one_at": 105}
    changes = {
        "fleets": {"pot": {"selectivity": curve}},
        "male": {"recruit_sizes": {"type": "by_class", "log_shares": [0, math.log(3)]}},
        "initial": {"log_total": math.log(4000)},
        "penalties": [{"type": "normal", "on": "fleets.pot.f_deviations", "sd": 2}],
    }
    table = natural(small_stock(changes), fit=False)
    values = {(row["label"], row["years"]): row["value"] for row in table.rows}
    expected = {
        ("Selectivity, pot, males: value at 120-135 mm", ""): 1.6,
        ("Recruit sizes, males: share at 105-120 mm", ""): 0.75,
        ("Initial numbers, males at 105-120 mm", ""): 1200,
        ("Recruitment: mean before deviations", ""): 500,
        ("F, pot, males: mean before deviations", ""): 0.4,
        ("F, pot, males", "2001"): 0.4,
    }
    assert {key: values[key] for key in expected} == pytest.approx(expected)
    assert one(table, "Recruits", "2001")["unit"] == "thousands"
    penalized = table.where(lambda row: row["penalty"])
    assert penalized.cells("years") == list(map(str, YEARS))
    assert penalized.rows[0]["penalty"] == "normal (weight 1, mean 0, SD 2) on F deviations"


def test_a_plugins_curve_is_read_by_its_meanings_or_else_by_its_names():
    class Ramp(Selectivity):
        name = "ramp"

        top: Estimable
        log_rise: Estimable
        logit_floor: Estimable

        def curve(self, sizes):
            return maths.logistic(self.logit_floor + (sizes.midpoints - maths.exp(self.top)))

        def parameter_meanings(self):
            return {"top": Meaning("size at the top", "mm", scale="log")}

    stock = small_stock()
    ramp = Ramp(top=math.log(110), log_rise=fixed(math.log(4)), logit_floor=math.log(3))
    fleets = {"pot": stock.settings.fleets["pot"].model_copy(update={"selectivity": ramp})}
    stock = replace(stock, settings=stock.settings.model_copy(update={"fleets": fleets}))
    rows = natural(stock, fit=False).where(lambda row: "Selectivity" in row["label"]).rows
    found = {(row["label"].partition(": ")[2], row["unit"]): row["value"] for row in rows}
    assert found == pytest.approx(
        {("size at the top", "mm"): 110, ("rise", ""): 4, ("floor", ""): 0.75}
    )


def test_a_plugins_model_needs_only_its_estimates():
    class Model(Settings):
        log_q: Estimable
        rate: Estimable

        def parameter_meanings(self):
            return {"log_recruits": Meaning("recruits", "numbers", scale="log", bounds=(0, 9))}

    model = Model(log_q={"start": 0, "bounds": [-3, 1], "prior": "uniform"}, rate=0.2)
    estimates = (
        ("log_q", math.log(0.5), 0.1),
        ("logit_p", 0.0, 0.4),
        ("log_recruits[2001]", 9.0, None),
    )
    result = replace(
        lithodes.assess(small_stock(), fit=False),
        parameters=tuple(ParameterEstimate(*each) for each in estimates),
        verdict=Verdict(on_bound=("log_recruits[2001]",)),
    )
    table = parameters_of(model, result)
    q, p, recruits = one(table, "Q"), one(table, "P"), one(table, "Recruits", "2001")
    assert (q["value"], q["se"], q["lower"], q["upper"]) == pytest.approx((0.5, 0.05, -3, 1))
    assert (p["value"], p["se"]) == pytest.approx((0.5, 0.1))
    assert (recruits["value"], recruits["unit"]) == (pytest.approx(math.exp(9)), "thousands")
    assert (recruits["status"], one(table, "Rate")["status"]) == ("on its upper bound", "fixed")


def test_a_survey_model_gives_the_scale_of_its_prior():
    stock = lithodes.read_stock("pigkc")
    prior = type(stock.settings.smoother)(prior={"mean": -2.3, "sd": 1}).prior
    smoother = stock.settings.smoother.model_copy(update={"prior": prior})
    stock = replace(stock, settings=stock.settings.model_copy(update={"smoother": smoother}))
    (row,) = natural(stock).rows
    assert (row["prior"], row["lower"]) == ("normal on its log (mean -2.3, SD 1)", 0.001)


def test_a_stock_of_parts_has_those_of_each_part():
    whole = in_parts(small_draft({"title": "East"}), small_draft({"title": "West"}))
    table = lithodes.assess(whole, fit=False).table("part_natural_parameters")
    assert table.where(label="M, males").cells("part") == ["East", "West"]


def test_a_trends_knots_and_a_domes_drop_are_values_too():
    trend = {"knots": [2000, 2002], "log_values": [0, fixed(math.log(2))]}
    drop = {"above": 105, "multiple": fixed(0.6)}
    changes = {
        "male": {"natural_mortality": {"trend": trend}},
        "fleets": {"pot": {"selectivity": {"drop": drop}}},
    }
    table = natural(small_stock(changes), fit=False)
    assert one(table, "M, males", "2002")["value"] == pytest.approx(0.4)
    assert one(table, "Selectivity, pot, males: value above the drop")["value"] == pytest.approx(
        0.3
    )
