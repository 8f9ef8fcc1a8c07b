"""Plugins use promised names alone, and a model is asked what it can do."""

import ast
from importlib import import_module
from pathlib import Path

import pytest
from tests.release.surface import PUBLIC

import lithodes
from lithodes import Assessment, Finding, InputError, LengthBasedModel
from lithodes.kinds import AssessmentModel, Place, Stock

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("package", ["plugins", "examples/catch-survey"])
def test_every_name_that_a_plugin_takes_from_lithodes_is_public(package):
    taken = set()
    for file in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom):
                taken |= {f"{node.module}.{one.name}" for one in node.names}
            elif isinstance(node, ast.Import):
                taken |= {one.name for one in node.names}
    kit = {module for module in PUBLIC if module.partition(".")[0] == "lithodes"}
    for module in map(import_module, sorted(kit)):
        names = getattr(module, "__all__", [name for name in vars(module) if name[0] != "_"])
        kit |= {f"{module.__name__}.{name}" for name in names}
    assert "lithodes.kinds.Row" in taken
    assert {name for name in taken if name.partition(".")[0] == "lithodes"} - kit == set()


class OnlyAssesses(AssessmentModel):
    name = "only_assesses"
    tables = ()

    def assess(self, stock, starts, fit):
        assert not fit, "a refusal comes before the fit"
        return Assessment(self.title, False, "t", "ones", fit, True, 0, 0, warnings=("Odd.",))


def simplest():
    return Stock(OnlyAssesses(title="Simple", units={"biomass": "t"}), {}, Place("stock.toml"))


def test_a_model_needs_only_to_assess():
    result = lithodes.assess(simplest(), fit=False)
    assert result.findings == (Finding("unclassified", "doubt", "Odd."),)


@pytest.mark.parametrize("command", ["tac", "project", "retro"])
def test_what_a_model_does_not_offer_is_refused_before_the_fit(command):
    with pytest.raises(InputError, match="only_assesses does not"):
        getattr(lithodes, command)(simplest())


def test_an_extension_that_would_be_passed_over_is_refused():
    with pytest.raises(TypeError, match="extend assessed"):

        class Extended(LengthBasedModel):
            def assess(self, stock, starts, fit):
                return super().assess(stock, starts, fit)


def test_a_serious_finding_of_a_fit_reaches_its_tac_and_projection():
    stock = ROOT / "examples/small-stock"
    serious = lithodes.assess(stock, fit=False).serious_findings
    assert "not_fitted" in [one.code for one in serious]
    assert lithodes.tac(stock, fit=False).serious_findings == serious
    assert lithodes.project(stock, paths=2, years=1, fit=False).serious_findings == serious
