"""A plugin that fails to load, or clashes, is named, and costs only itself."""

import pytest

from lithodes.assessment import sources
from lithodes.errors import InputError
from lithodes.kinds import registry

PREAMBLE = """
from pathlib import Path
from lithodes.hooks import BundledStock, hookimpl
from lithodes.kinds import Selectivity
from lithodes_plugins.control_rules import Tier3

class Knife(Selectivity):
    name = "knife"
"""
METHODS = "@hookimpl\ndef lithodes_methods(): return [Knife, {}]"
STOCKS = "@hookimpl\ndef lithodes_stocks(): return [BundledStock({!r}, '', Path({!r}))]"


@pytest.fixture
def install(tmp_path, monkeypatch):
    def with_plugin(name, body):
        module = f"{name}_{tmp_path.name}"
        (tmp_path / f"{module}.py").write_text(PREAMBLE + body)
        (about := tmp_path / f"{name}-2.0.dist-info").mkdir()
        (about / "METADATA").write_text(f"Name: {name}\nVersion: 2.0\n")
        (about / "entry_points.txt").write_text(f"[lithodes]\n{name} = {module}\n")
        monkeypatch.syspath_prepend(tmp_path)
        registry.installed.cache_clear()
        return registry.installed()

    yield with_plugin
    registry.installed.cache_clear()


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ("import no_such_library", "No module named 'no_such_library'"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit('no licence')", "SystemExit: no licence"),
        ("def lithodes_methods(): return [Knife]", "marked @hookimpl"),
        ("@hookimpl\ndef lithodes_method(): return [Knife]", "unknown hook 'lithodes_method'"),
        (METHODS.format("1 / 0"), "ZeroDivisionError"),
        (METHODS.format("Tier3()"), "is not a subclass"),
        ("class Mine(Tier3): pass\n" + METHODS.format("Mine"), "Mine has no name of its own"),
        (
            METHODS.format("") + "\n" + STOCKS.format("mine", "no/such"),
            "the folder of stock 'mine'",
        ),
    ],
)
def test_a_broken_plugin_is_named_and_nothing_of_it_is_used(install, body, problem):
    before = registry.installed().listing()
    found = install("broken", body)
    (reported,) = found.problems
    assert "broken 2.0" in reported
    assert problem in reported
    assert found.listing() == before
    with pytest.raises(ValueError, match=r"no selectivity 'knife'.*broken 2\.0"):
        found.method("selectivity", "knife")


def test_what_a_plugin_prints_stays_out_of_the_results(install, capsys):
    assert "knife" in install("chatty", "print('hello')\n" + METHODS.format("")).names(
        "selectivity"
    )
    assert capsys.readouterr() == ("", "hello\n")


def test_a_clash_names_every_claimant_and_costs_only_that_name(install):
    install("first", METHODS.format(""))
    install("second", METHODS.format(""))
    found = install("third", "class Fork(Knife): name = 'fork'\n" + METHODS.format("Fork"))
    (reported,) = found.problems
    assert "'knife' is offered by each of first 2.0 and second 2.0 and third 2.0" in reported
    assert {"fork", "logistic", "knife"} - set(found.names("selectivity")) == {"knife"}


def test_no_plugin_can_take_the_place_of_a_bundled_stock(install, tmp_path):
    install("rival", STOCKS.format("pigkc", str(tmp_path)))
    with pytest.raises(InputError, match=r"'pigkc' is offered by both lithodes .* and rival 2\.0"):
        sources.find_folder("pigkc")
    assert sources.find_folder("nsrkc").has("stock.toml")


def late(module, *kinds_and_names):
    return (
        "from lithodes.hooks import LateMethods\n@hookimpl\n"
        f"def lithodes_methods(): return [LateMethods({module}, *{kinds_and_names!r})]\n"
    )


def test_a_late_module_is_imported_only_for_a_method_that_it_may_hold(install, tmp_path, capsys):
    module = f"curves_{tmp_path.name}"
    (tmp_path / f"{module}.py").write_text(PREAMBLE + "print('imported')\nMETHODS = [Knife]")
    found = install("tardy", late(repr(module), ("selectivity",), ("knife",)))
    found.method("selectivity", "logistic")
    found.method("control_rule", "tier3")
    assert capsys.readouterr() == ("", "")
    assert found.method("selectivity", "knife").__module__ == module
    assert capsys.readouterr() == ("", "imported\n")


def test_a_clash_with_a_late_method_is_found_before_either_is_used(install):
    found = install("rival", "Knife.name = 'logistic'\n" + METHODS.format(""))
    with pytest.raises(ValueError, match=r"both lithodes .* and rival 2\.0"):
        found.method("selectivity", "logistic")


@pytest.mark.parametrize(
    ("module", "kind", "problem"),
    [
        ("'no_such_module'", "selectivity", "No module named 'no_such_module'"),
        ("__name__", "growth", "selectivity 'knife' is not among"),
    ],
)
def test_a_broken_late_module_is_named(install, module, kind, problem):
    found = install("tardy", late(module, (kind,)) + "METHODS = [Knife]")
    with pytest.raises(ValueError, match=r"no selectivity 'knife'.*tardy 2\.0"):
        found.method("selectivity", "knife")
    (reported,) = found.problems
    assert problem in reported
