import json

from typer.testing import CliRunner

from lithodes_services.cli import app


def test_the_json_lists_what_moved(tmp_path):
    arguments = ["next-year", "aigkc-tier5", str(tmp_path / "new"), "--json"]
    result = json.loads(CliRunner().invoke(app, arguments).stdout)
    (moved,) = result["moved"]
    assert (moved["name"], moved["was"], moved["now"]) == ("advice.year", "2016", "2017")
    assert "retained.years" in [one["name"] for one in result["to_decide"]]
    assert result["findings"] == []
