"""The closed loop from the command line to its page."""

import json

import pytest
from tests.support.reports import Written
from typer.testing import CliRunner

from lithodes import InputError
from lithodes_services.cli import app
from lithodes_services.cli.commands.closed_loop import strategies_of


def test_strategies_are_read_as_they_are_typed():
    written = ["own", "st_matthew rate=0.2", "reference_years=[1, 2], rate = 0.1", "ofl", "f=0.3"]
    assert strategies_of(written, ["rate=0.5", "threshold=0"]) == [
        {"type": "own", "rate": 0.5, "threshold": 0},
        {"type": "st_matthew", "rate": 0.2, "threshold": 0},
        {"reference_years": [1, 2], "rate": 0.1, "threshold": 0},
        {"type": "ofl"},
        {"f": 0.3},
    ]
    assert strategies_of(None, ["east.rate=0.1"]) == [{"east.rate": 0.1}]
    with pytest.raises(InputError, match="none of these strategies has settings"):
        strategies_of(["ofl"], ["rate=0.1"])


@pytest.mark.slow
def test_the_page_compares_the_strategies_and_is_marked_as_simulated(tmp_path, request):
    stock, page = request.config.rootpath / "examples/small-stock", tmp_path / "loop.html"
    sizes = ["--replicates", "2", "--years", "2", "--workers", "1"]
    compared = ["--strategy", "own", "--strategy", "catch=0"]
    command = ["closed-loop", str(stock), *sizes, *compared, "--json", "--report", str(page)]
    ran = CliRunner().invoke(app, command, catch_exceptions=False)
    own, closed = json.loads(ran.stdout)["strategies"]
    written = Written(page)
    assert "Warning" not in ran.stderr
    assert "comes from a SIMULATED stock" in written.text
    assert "0 of 4 refits failed" in written.text
    catches = written.column("catch-by-strategy", "Mean catch (t)", "Strategy")
    assert float(catches["st_matthew"]) == pytest.approx(own["catch"]["mean"], rel=1e-3)
    assert (float(catches["catch=0"]), closed["p_closed"]) == (0, 1)
    figures = written.files("figure-0[1-4]-*.svg")
    assert ["SIMULATED DATA" in one.read_text() for one in figures] == [True] * 4
