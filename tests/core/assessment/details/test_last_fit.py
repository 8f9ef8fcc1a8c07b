"""The tables of a fit are the same whether or not its model is still at hand."""

import subprocess
import sys

import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes.assessment.details import fitted, last_fit


def test_the_latest_model_is_not_recorded_again_and_gives_the_same_tables():
    stock = small_stock()
    result = lithodes.assess(stock, search="none")
    model = last_fit.kept_for(stock).model
    reused = fitted.fitted_at(stock, result)
    lithodes.assess(small_stock(), fit=False)
    fresh = fitted.fitted_at(stock, result)
    assert reused.model is model
    assert fresh.model.stock is stock
    assert fresh.model is not model
    one, other = (
        [table.rows for table in fitted.Details(own).tables.values()] for own in (reused, fresh)
    )
    assert one == other


@pytest.mark.slow
def test_a_descent_imports_neither_those_tables_nor_other_models():
    unused = {
        *("lithodes.assessment.details.fitted", "lithodes.assessment.combined", "lithodes.survey"),
        *("lithodes_plugins.cpue", "lithodes_services.cli.commands.service", "scipy"),
    }
    program = (
        "import atexit, sys; from lithodes_services.cli import main; "
        "atexit.register(lambda: print(*sys.modules)); main()"
    )
    command = [sys.executable, "-c", program, "assess", "aigkc-east", "--search", "none"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert unused & set(printed.split()) == set()
    assert "lithodes.engine.model" in printed.split()
