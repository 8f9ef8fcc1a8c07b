"""Inputs that once gave a traceback, or were accepted without a word."""

import json
import re
from dataclasses import replace

import pytest
from tests.fuzz.damage import EVERY_OPTION, draft_of, evaluated, files_in, with_value
from tests.support.gmacs import edited_case, needs_shared, positions
from tests.support.stocks import small_draft, small_stock

import lithodes
from lithodes import InputError

FILES = files_in(EVERY_OPTION)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("male.growth.two_sizes.small", 0, r"male\.growth: .* divides by zero"),
        ("recruitment.stock_recruit.steepness", 0, r"stock_recruit: .* divides by zero"),
        ("male.natural_mortality.rate", 10**400, "rate: give a number"),
        ("recruitment.male_share", 45, "male_share should be from 0 to 1, not 45"),
        ("recruitment.male_share", {"start": -1}, "male_share should be from 0 to 1, not -1"),
        ("units.weight", "", "units: unknown unit ''"),
        ("population.size_breaks", [90, 105, 120, 135, 1e300], "size_breaks: the limit"),
    ],
    ids=lambda one: str(one)[:40],
)
def test_a_setting_is_refused_by_name(path, value, message):
    draft = draft_of(FILES)
    with pytest.raises(InputError, match=message):
        evaluated(replace(draft, settings=with_value(draft.settings, path.split("."), value)))


def test_samples_of_one_series_need_the_same_classes():
    rows = FILES["compositions.csv"].replace(b"2001,female", b"2002,female")
    with pytest.raises(InputError, match=r"compositions\.csv, line 3, sex: 2002 and 2001 differ"):
        draft_of(FILES | {"compositions.csv": rows}).validated()


@pytest.mark.parametrize("name", ["increments.csv", "tags.csv", "weights.csv"])
def test_with_two_sexes_a_blank_is_not_taken_for_male(name):
    with pytest.raises(InputError, match=f"{name}, line .*, sex: a value is needed"):
        draft_of(FILES | {name: FILES[name].replace(b"female", b"")}).validated()


def test_the_first_years_total_cannot_have_blocks():
    total = {"start": 7, "blocks": [{"years": [2000, 2000], "start": 8}]}
    with pytest.raises(InputError, match="log_total is for the first year alone"):
        small_draft({"initial": {"log_total": total}}).validated()


def test_a_path_with_a_nul_is_no_folder(tmp_path):
    (tmp_path / "stock.toml").write_text('format = 1\nbase = "a\\u0000b"\n')
    with pytest.raises(InputError, match=r"base: .* is neither a bundled stock"):
        lithodes.read_stock(tmp_path)


@needs_shared
def test_an_environmental_series_near_the_largest_number_can_be_standardized(tmp_path):
    options = json.loads((EVERY_OPTION.parents[1] / "core/gmacs/options.json").read_text())
    folder = edited_case(
        "smbkc-2026", options["polynomial link on M"]["changes"], tmp_path / "case"
    )
    data, where = folder / "sm24.dat", positions(folder)
    values = [where[one] for one in where if re.fullmatch(r"environmental data row .*value", one)]

    def standardized(unit):
        lines = data.read_text(encoding="latin-1").split("\n")
        for at, (_, line, position) in enumerate(values):
            words = lines[line - 1].split()
            words[position] = str(unit * (100 + at % 3))
            lines[line - 1] = " ".join(words)
        data.write_text("\n".join(lines), encoding="latin-1")
        return [row.value for row in lithodes.read_stock(folder).tables["covariates"]]

    assert standardized(1e306) == pytest.approx(standardized(1))


def doubts(stock):
    warnings = lithodes.assess(stock, fit=False).warnings
    return [one for one in warnings if one.startswith(("These settings", "These curves"))]


def pot(**settings):
    return {"fleets": {"pot": settings}}


def mortality(**settings):
    return {"male": {"natural_mortality": settings}}


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        (
            mortality(blocks=[{"years": [1001, 1002], "start": 0.5, "fixed": True}]),
            "modelled: male.natural_mortality.blocks[1].years.",
        ),
        ({"recruitment": {"deviations": {"years": [200, 202]}}}, "recruitment.deviations.years"),
        ({"recruitment": {"deviations": {"start": {"2020": 1}}}}, "deviations.start.2020"),
        (pot(keeps_all_legal=[1900, 1901]), "fleets.pot.keeps_all_legal"),
        (pot(legal_discards={"years": [2001, 2020], "logit_kept": 1}), ": 2020 in fleets.pot."),
        (pot(fishing={"female_log_offset": -1}), "no females: fleets.pot.fishing.female_log_off"),
        ({"recruitment": {"male_share": 0.4}}, "no females: recruitment.male_share"),
        (
            {"fleets": {"trawl": {"selectivity_of": "pot", "fishing": {"log_mean_f": -2}}}},
            "no rows for them: fleets.trawl.fishing.",
        ),
        (pot(retention={"maximum": 1.5}), "above one: fleets.pot.retention."),
        (pot(selectivity={"values": [{"start": -0.1}, 0.5, 1]}), ": fleets.pot.selectivity."),
        ({"male": {"molt": {"values": [{"start": 1.2}, 0.8, 0.5]}}}, ": male.molt."),
    ],
)
def test_an_idle_setting_or_impossible_curve_is_named_in_a_warning(changes, named):
    (doubt,) = doubts(small_stock(changes))
    assert named in doubt


def test_sound_settings_give_no_such_warning():
    assert doubts(small_stock(pot(selectivity={"maximum": 1.5}))) == []
    assert doubts(draft_of(FILES).validated()) == []
