from types import SimpleNamespace

import pytest

from lithodes.hooks import hookimpl
from lithodes.kinds import Selectivity
from lithodes.kinds.registry import Registry


class Knife(Selectivity):
    """All or nothing."""

    name = "knife"


def offering(*methods):
    return SimpleNamespace(lithodes_methods=hookimpl(lambda: methods))


def test_a_method_is_listed_with_its_source():
    registry = Registry()
    registry.add(offering(Knife), "crabtools 1.0")
    (info,) = registry.listing()
    assert (info.kind, info.name, info.summary, info.source) == (
        "selectivity",
        "knife",
        "All or nothing.",
        "crabtools 1.0",
    )
    assert registry.method("selectivity", "knife") is Knife


def test_neither_of_two_plugins_wins_a_name():
    registry = Registry()
    registry.add(offering(Knife), "first 1")
    registry.add(offering(Knife), "second 2")
    with pytest.raises(ValueError, match="offered by both first 1 and second 2"):
        registry.method("selectivity", "knife")
