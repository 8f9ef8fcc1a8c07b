"""No table or column that has been promised goes, and each is in the reference."""

import ast

import pytest
from scripts.reference.pages import FOLDER, text_of
from tests.release import tables
from tests.release.raised_codes import nodes

from lithodes_services.calculations import CALCULATIONS


def test_every_calculation_has_an_example_in_tables_py(tmp_path):
    assert tables.examples(tmp_path).keys() == {one.command for one in CALCULATIONS}


def names_in_the_source():
    """Of the tables that are declared with a name that is written out."""
    return {
        node.args[0].value
        for file, node in nodes()
        if isinstance(node, ast.Call) and not file.startswith("services")
        if ast.unparse(node.func) in ("Table", "Table.of", "yearly")
        and isinstance(node.args[0], ast.Constant)
    }


@pytest.mark.slow
def test_the_tables_are_as_promised_and_as_the_reference_says():
    """In one test, so that one process fits the examples."""
    assert tables.gone(tables.promised(), tables.columns_now()) == []
    every = [table for own in tables.example_tables().values() for table in own]
    only_in_the_report = {"mmb_under_several_f"}
    assert names_in_the_source() - {one.name for one in every} == only_in_the_report
    mistyped = [
        (table.name, name)
        for table in every
        for name in table.columns
        if table.type_of(name) != table.declared_type(name)
    ]
    assert mistyped == [], "give these columns their `type` and `about`"
    page = (FOLDER / "result-tables.md").read_text(encoding="utf-8")
    assert page == text_of("result-tables.md"), "the page is stale: run `make reference`"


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
