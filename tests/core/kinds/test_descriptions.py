import tomllib
from typing import Annotated, Literal

import pytest
from pydantic import Field

from lithodes import InputError
from lithodes.hooks import hookimpl
from lithodes.kinds import AssessmentModel, Estimable, Selectivity, Settings, Years
from lithodes.kinds.descriptions import kind_of, look_up
from lithodes.kinds.registry import Registry, installed


class Notch(Settings):
    depth: Annotated[float, Field(gt=0, lt=1)]
    """How far the curve dips."""


class Ramp(Selectivity):
    """Rises in a line.

    It is level after that.
    """

    name = "ramp"

    full_at: Estimable
    """The size at which it reaches one,
    in mm."""
    years: Years
    notch: Notch
    ends: Literal["open", "shut"] = Field("open", description="Whether it goes on.")


class Outsider:
    @hookimpl
    def lithodes_methods(self):
        return [Ramp]


def test_an_outsiders_type_is_described_from_its_docstrings_and_gets_a_valid_example():
    (registry := Registry()).add(Outsider(), "crabtools 1.2")
    (ramp,) = look_up(registry, "ramp")
    options = {
        one.name: (one.takes, one.required, one.default, one.meaning) for one in ramp.options
    }
    assert ramp.meaning == "Rises in a line.\n\nIt is level after that."
    assert options["full_at"] == (
        *("number or parameter", True, ""),
        "The size at which it reaches one, in mm.",
    )
    assert options["years"] == ("[first year, last year]", True, "", "")
    assert options["notch.depth"] == (
        "number above 0 and below 1",
        True,
        "",
        "How far the curve dips.",
    )
    assert options["ends"] == ("`open` or `shut`", False, '"open"', "Whether it goes on.")
    assert options["maximum"][1:] == (
        False,
        "1",
        look_up(installed(), "flat")[0].options[-1].meaning,
    )
    written = tomllib.loads(ramp.example)["fleets"]["pot"]["selectivity"]
    assert written.pop("type") == "ramp"
    assert Ramp(**written).notch.depth == 0.5


def test_a_shared_name_shows_each_type_and_a_kind_is_only_listed():
    each = look_up(installed(), "ricker")
    assert [one.kind for one in each] == ["future_recruitment", "stock_recruit"]
    assert [one.options[0].name for one in each] == ["years", "steepness"]
    rules = look_up(installed(), "control_rule")
    assert [(one.name, one.options) for one in rules] == [("tier3", ()), ("tier4", ())]
    assert look_up(installed(), "pigkc")[0].example == 'base = "pigkc"'


@pytest.mark.parametrize(("typed", "meant"), [("lnr", "LNR"), ("selectivty", "selectivity")])
def test_an_unknown_name_gets_a_suggestion(typed, meant):
    with pytest.raises(InputError, match=rf"did you mean {meant}\?"):
        look_up(installed(), typed)


def choice_in(node, name):
    if node == name or (isinstance(node, dict) and node.get("type") == name):
        return node
    children = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return next(filter(None, (choice_in(one, name) for one in children)), None)


def test_the_example_of_every_built_in_type_is_toml_that_chooses_it():
    names = {one.name for one in installed().listing() if one.kind != "stock"}
    for info in (one for name in names for one in look_up(installed(), name) if one.example):
        method = installed().method(info.kind, info.name)
        assert "TEXT" not in info.example, info.name
        choice = choice_in(tomllib.loads(info.example), info.name)
        if kind_of(method) is AssessmentModel:
            assert choice == {"type": info.name}
        else:
            assert type(kind_of(method).model_validate(choice)) is method
