import pytest
from scripts.reference.pages import FOLDER, MAKERS, text_of


# The page of tables is checked in tests/release/test_tables.py, which has fitted its examples.
@pytest.mark.parametrize("name", [one for one in MAKERS if one != "result-tables.md"])
def test_a_generated_page_is_current(name):
    committed = (FOLDER / name).read_text(encoding="utf-8")
    assert committed == text_of(name), f"docs/reference/{name} is stale: run `make reference`"
