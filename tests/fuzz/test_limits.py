"""Inputs that are small as files, and would take hours or gigabytes if they were not refused."""

import pytest
from tests.fuzz.damage import draft_of, evaluated, files_in
from tests.support.gmacs import SHARED, edited_case, needs_shared
from tests.support.stocks import small_draft

from lithodes import InputError, read_stock
from lithodes.assessment.start_files import read_starts
from lithodes.errors import Place
from lithodes.gmacs.tokens import number
from lithodes.stocks.settings_file import parse_settings

LOGISTIC = {"type": "logistic", "size_50": 120, "width": 5}
NORMAL = {"type": "normal_increment", "intercept": 10, "decline": 0, "sd": 3}


def large(classes, years, male, changes=None, **tables):
    population = {"years": [2000, 1999 + years], "size_breaks": list(range(90, 91 + classes))}
    settings = {
        "population": population | {"shell_conditions": True},
        "initial": {"type": "equilibrium"},
        "male": {"molt": LOGISTIC, "growth": NORMAL} | male,
    }
    sizes = [{"size": 90 + at, "weight": 1, "mature": 1, "legal": 1} for at in range(classes)]
    return small_draft(settings | (changes or {}), sizes=sizes, **tables)


def test_von_bertalanffy_growth_cannot_change_in_every_one_of_many_years():
    k = {"start": 0.2, "deviations": [{"years": [2000, 2059]}]}
    growth = {"type": "von_bertalanffy", "l_infinity": 170, "k": k}
    spreads = {"log_sd_k": 0.1, "log_sd_l_infinity": 0.1}
    with pytest.raises(InputError, match=r"male\.growth: .* the limit is 10 million"):
        evaluated(large(20, 60, {"growth": growth | spreads}))


def test_the_limits_on_years_classes_and_fleets_cannot_all_be_reached_at_once():
    fleet = {"selectivity": LOGISTIC, "fishing": {"log_mean_f": -5, "deviations": {"fixed": True}}}
    fleets = {f"fleet_{at}": fleet for at in range(49)}
    catch = [
        {"series": "landed", "component": "total", "fleet": name, "year": year, "observed": 1}
        for name in ("pot", *fleets)
        for year in range(2000, 2300)
    ]
    with pytest.raises(InputError, match="the limit is 10 million"):
        evaluated(large(100, 300, {"maturing": LOGISTIC}, {"fleets": fleets}, catch=catch))


def test_crab_cannot_shrink_among_a_hundred_classes():
    with pytest.raises(InputError, match=r"population: .* the limit is 10 million"):
        evaluated(large(100, 3, {"growth": {"type": "table", "rows": [[0.01] * 100] * 100}}))


def test_fixed_deviations_count_toward_a_limit():
    forever = {"start": 1, "fixed": True, "deviations": [{"years": [0, 9999], "fixed": True}]}
    with pytest.raises(InputError, match=r"30,000 parameters, counting the fixed"):
        evaluated(small_draft({"parameters": dict.fromkeys("abcd", forever)}))


def chain(length, link, step=1):
    names = [f"p{at}" for at in range(length + 1)]
    parameters = {name: link(f"parameters.p{at + 1}") for at, name in enumerate(names[:-1])}
    parameters[names[-1]] = {"start": 0.2, "fixed": True}
    rate = {"natural_mortality": {"rate": {"same_as": "parameters.p0"}}}
    return small_draft({"parameters": dict(list(parameters.items())[::step]), "male": rate})


@pytest.mark.parametrize("step", [1, -1])
def test_a_chain_of_shared_parameters_has_a_limit(step):
    def link(other):
        return {"same_as": other}

    assert evaluated(chain(49, link, step)) == evaluated(small_draft())
    with pytest.raises(InputError, match="leads through over 50 parameters"):
        evaluated(chain(2000, link, step))


def test_a_chain_that_forks_at_every_step_is_followed_once():
    def link(other):
        blocks = [{"years": [year, year], "same_as": other} for year in (2000, 2001)]
        return {"start": 0.2, "fixed": True, "blocks": blocks}

    assert evaluated(chain(40, link)) == evaluated(small_draft())


def test_parts_of_parts_have_a_limit():
    head = 'format = 1\ntype = "combined"\ntitle = "t"\nunits = { biomass = "t" }\n'

    def combined(part):
        return (head + "[parts]\n" + "".join(f'p{at} = "{part}"\n' for at in range(20))).encode()

    files = {f"{'a/' * depth}stock.toml": combined("a") for depth in range(4)}
    files["a/a/a/a/stock.toml"] = (
        head + 'parts = { x = "pigkc-tier5", y = "aigkc-tier5" }'
    ).encode()
    with pytest.raises(InputError, match="the limit is 200 bases and parts"):
        draft_of(files)


@pytest.mark.parametrize(
    "text",
    [
        "a" + ".a" * 100_000 + " = 1",
        "[" + "a." * 100_000 + "a]",
        "x = { " + '"a".' * 100_000 + "a = 1 }",
        "a = " + "[" * 100_000,
        "a = " + "{ a.a.a.a.a.a.a.a.a.a = " * 100 + "1" + "}" * 100,
    ],
    ids=["key", "heading", "inline key", "lists", "inline tables"],
)
def test_settings_cannot_nest_without_end(text):
    with pytest.raises(InputError, match="nested too deeply"):
        parse_settings(text, Place("stock.toml"))


def test_long_runs_of_one_character_take_one_pass():
    with pytest.raises(InputError, match="should be a number"):
        number("1" * 1_000_000 + "x", Place("model.ctl"), "rho")
    with pytest.raises(InputError, match=r"give a gmacs\.par"):
        read_starts(b"a" + b"\n" * 200_000 + b"b", "start")


def test_a_par_file_has_a_limit():
    with pytest.raises(InputError, match="line 2: over the limit of 1,000,000 values"):
        read_starts(b"# theta[1]:\n" + b"1 " * 1_000_001, "gmacs.par")


@needs_shared
@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("blocks in group 1", 301, "from 0 to 300"),
        ("number of catch frames", 501, "from 0 to 500"),
        ("size breaks, value 4", 1e300, "from 0 to 100,000"),
        ("size breaks, value 1", -800, "from 0 to 100,000"),
    ],
)
def test_gmacs_counts_and_sizes_have_limits(field, value, message, tmp_path):
    with pytest.raises(InputError, match=rf"line \d+, {field}: should be {message}"):
        read_stock(edited_case("smbkc-2026", {field: value}, tmp_path / "case"))


@needs_shared
def test_a_missing_gmacs_file_is_traced_to_where_it_is_named():
    files = files_in(SHARED / "smbkc-2026")
    del files["sm24.prj"]
    with pytest.raises(InputError, match=r"sm24\.prj: .* though gmacs\.dat names it"):
        draft_of(files)
