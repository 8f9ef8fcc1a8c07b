import pytest
from scripts.reference.pages import FOLDER, MAKERS, text_of


@pytest.mark.parametrize("name", MAKERS)
def test_a_generated_page_is_current(name):
    committed = (FOLDER / name).read_text(encoding="utf-8")
    assert committed == text_of(name), f"docs/reference/{name} is stale: run `make reference`"
