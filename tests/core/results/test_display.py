"""Data frames, and a result in a notebook."""

import subprocess
import sys
from dataclasses import replace

import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes.results import YEAR, Column, Finding, Table
from lithodes.results.display import as_frame


@pytest.fixture(scope="module")
def result():
    return lithodes.assess(small_stock())


def test_a_data_frame_has_the_results_numbers_and_their_units(result):
    mmb = result.tables["mmb"]
    assert mmb.to_dict("records") == [vars(one) for one in result.mmb]
    assert mmb.dtypes.astype(str).tolist() == ["int64", "float64", "float64"]
    assert mmb.attrs["units"] == {"year": "", "value": "t", "se": "t"}
    mmb["value"] = 0
    assert result.tables["mmb"]["value"][0] == result.mmb[0].value
    assert list(result.tables["empirical_f"]) == ["year", "value", "se"]
    with pytest.raises(KeyError, match=r"not among .*legal_biomass"):
        result.tables["legal"]


def test_a_missing_cell_leaves_its_column_the_same_kind():
    rows = [
        {"year": 2000, "passed": True, "value": 1.5},
        dict.fromkeys(("year", "passed", "value")),
    ]
    columns = {"year": YEAR, "passed": Column("Passed"), "value": Column("Value")}
    table = Table.of("any", "", rows, **columns, se=Column("SE", of=lambda _: None))
    assert as_frame(table).dtypes.astype(str).tolist() == ["Int64", "boolean", "float64", "float64"]


def test_every_row_from_simulated_data_says_so(result):
    assert all("simulated" not in frame for frame in result.tables.values())
    demonstration = lithodes.assess(small_stock({"simulated": ["catch"]}))
    assert all(frame["simulated"].all() for frame in demonstration.tables.values())
    assert "DEMONSTRATION, NOT ADVICE" in demonstration._repr_html_()


def test_a_notebook_shows_text_as_text_and_a_serious_finding_above_the_ofl(result):
    findings = (Finding("a", "doubt", "<i>Odd.</i>"), Finding("b", "serious", "<b>Grave.</b>"))
    html = replace(result, stock="<script>", findings=findings, notes=("<u>",))._repr_html_()
    assert not any(tag in html for tag in ("<script>", "<i>", "<b>", "<u>"))
    order = ("SERIOUS: &lt;b&gt;Grave.", "OFL (t)", "Doubt: &lt;i&gt;Odd.", "Note: &lt;u&gt;")
    assert sorted(order, key=html.index) == list(order)


@pytest.mark.slow
def test_assess_does_not_import_pandas():
    program = (
        "import sys; from lithodes_services.cli import app; "
        "app(['assess', 'pigkc'], standalone_mode=False); assert 'pandas' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0
