"""No table or column that has been promised goes."""

import pytest
from tests.release import tables

from lithodes_services.calculations import CALCULATIONS

PROMISED = tables.promised()


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    return tables.examples(tmp_path_factory.mktemp("examples"))


def test_every_calculation_has_an_example_in_tables_py(examples):
    assert examples.keys() == {one.command for one in CALCULATIONS}


@pytest.mark.slow
@pytest.mark.parametrize("command", dict.fromkeys(name.split()[0] for name in PROMISED))
def test_every_promised_table_and_column_is_still_there(examples, command):
    own = {name: columns for name, columns in PROMISED.items() if name.split()[0] == command}
    assert tables.gone(own, tables.columns_of(command, examples[command]())) == []


def test_a_new_baseline_only_adds_so_that_a_loss_still_shows(tmp_path):
    file = tmp_path / "tables.txt"
    file.write_text("assess f: year, value\nassess mmb: year, value\n")
    now = {"assess mmb": ["year", "se"], "tac summary": ["tac"]}
    tables.add(now, file)
    assert file.read_text().splitlines() == [
        *("assess f: year, value", "assess mmb: year, value, se", "tac summary: tac")
    ]
    lost = [("assess f", "year"), ("assess f", "value"), ("assess mmb", "value")]
    assert tables.gone(tables.promised(file), now) == lost
