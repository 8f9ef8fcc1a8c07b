"""What a report says of the run behind it."""

import hashlib
from importlib.metadata import version

from tests.support.reports import Written
from typer.testing import CliRunner

import lithodes
from lithodes.assessment.stock_files import StockFiles
from lithodes.stocks.snapshot import write_snapshot
from lithodes_services.cli import app

SCENARIO = b'format = 1\nbase = "pigkc-tier5"\n'


def test_it_gives_the_command_and_each_files_checksum_and_no_path(tmp_path):
    (folder := tmp_path / "mine").mkdir()
    (folder / "stock.toml").write_bytes(SCENARIO)
    page = tmp_path / "r.html"
    done = CliRunner().invoke(app, ["assess", str(folder), "--search=none", f"--report={page}"])
    assert done.exit_code == 0, done.exception
    report = Written(page)
    assert f"by Lithodes {version('lithodes')}" in report.text
    assert "Command: lithodes assess mine --search none Table" in report.text
    assert str(tmp_path) not in report.text
    files = report.column("files", "SHA-256", "File")
    assert files.keys() == {"stock.toml", "pigkc-tier5/stock.toml"}
    assert files["stock.toml"] == hashlib.sha256(SCENARIO).hexdigest()[:16]


def test_a_stock_has_the_checksums_of_its_parts_files():
    files = lithodes.read_stock("aigkc").checksums
    assert {"aigkc/stock.toml", "aigkc-east/catch.csv", "aigkc-west/catch.csv"} <= files.keys()


def test_the_same_data_saved_afresh_have_the_same_snapshot():
    """A service knows confidential data by it."""
    one, other = (
        StockFiles(files={"stock.toml": text}).draft() for text in (SCENARIO, SCENARIO + b"# New\n")
    )
    assert one.checksums != other.checksums
    assert write_snapshot(one) == write_snapshot(other)
