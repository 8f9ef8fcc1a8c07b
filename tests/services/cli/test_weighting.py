import json
import re

import pytest
from tests.support.processes import lithodes, lithodes_json
from tests.support.sampled_stock import multinomial, sampled_draft

from lithodes.stocks.stock_folder import write_folder

pytestmark = pytest.mark.slow


@pytest.fixture
def sampled(tmp_path):
    write_folder(
        sampled_draft(multinomial(50), 200, {"simulated": ["compositions"]}), tmp_path / "sampled"
    )
    return tmp_path / "sampled"


def test_residuals(sampled):
    result = lithodes_json("residuals", sampled, "--seed", 7)
    assert result["seed"] == 7
    assert [one["table"] for one in result["series"]] == [
        "catch",
        "indices",
        "compositions",
        "tags",
    ]
    shown = lithodes("residuals", sampled).stdout
    assert "DEMONSTRATION" in shown
    assert re.search("wider than their likelihood allows: .*compositions.survey", shown)


def test_reweight_prints_the_settings_of_its_result(sampled):
    options = ("reweight", sampled, "--method", "harmonic-mean")
    result = lithodes_json(*options)
    assert result["weights"][0]["weight"] == pytest.approx(0.25, rel=0.25)
    shown = lithodes(*options).stdout
    assert "DEMONSTRATION" in shown
    assert result["stock_toml"] in shown


def test_compare_folders_and_a_saved_result(stock_folder, tmp_path):
    base, other = stock_folder(), stock_folder({"advice": {"abc": {"buffer": 0.4}}})
    (saved := tmp_path / "saved.json").write_text(json.dumps(lithodes_json("assess", base)))
    result = lithodes_json("compare", base, other, saved)
    assert [run["label"] for run in result["runs"]] == ["stock-0", "stock-1", "saved.json"]
    shown = lithodes("compare", base, other, "--label", "[red]a", "--label", "b").stdout
    assert all(words in shown for words in ("[red]a", "advice.abc.buffer", "(-20.0%)"))


def test_a_stock_of_parts_exits_with_two():
    finished = lithodes("reweight", "aigkc", "--json")
    assert (finished.returncode, finished.stdout) == (2, "")
    assert "aigkc-east" in finished.stderr
