import codecs
import json
from dataclasses import asdict

import pytest
from tests.support.stocks import small_draft, small_stock

import lithodes
from lithodes.files.limits import MAX_FILE_BYTES
from lithodes.writing import write_folder


@pytest.fixture
def folder(tmp_path):
    write_folder(small_draft({"title": "Crabe doré", "simulated": ["catch"]}), tmp_path / "base")
    return tmp_path / "base"


def result(stock, **options):
    return lithodes.assess(lithodes.read_stock(stock, **options), fit=False)


def scenario(folder, text):
    target = folder.parent / "scenario"
    target.mkdir()
    (target / "stock.toml").write_text(f'format = 1\nbase = "../base"\n{text}')
    return target


def test_a_written_folder_reads_back_the_same(folder):
    assert result(folder).objective == lithodes.assess(small_stock(), fit=False).objective


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\n", "\r").encode(),
    ],
)
def test_encodings_and_line_ends_do_not_matter(folder, save):
    clean = result(folder)
    for path in folder.iterdir():
        path.write_bytes(save(path.read_text(encoding="utf-8")))
    assert result(folder) == clean


def test_a_table_may_be_padded_and_reordered(folder):
    clean = result(folder)
    (folder / "catch.csv").write_text(
        "\n Year ;OBSERVED;Series;\n2000; 300;landed;\n;;;\n2001;300;landed\n2002;300;landed"
    )
    assert result(folder) == clean


def test_a_scenario_changes_only_what_it_names(folder):
    changed = result(scenario(folder, "advice.abc.buffer = 0.4"))
    assert changed.advice.abc == pytest.approx(0.6 * result(folder).advice.ofl)


def test_a_scenario_cannot_declare_simulated_data_real(folder):
    assert result(scenario(folder, "simulated = []")).simulated


def test_a_removed_series_takes_its_rows_with_it(folder):
    changed = result(scenario(folder, 'remove = ["catch.landed", "advice"]'))
    assert changed.likelihood.catch == 0
    assert changed.advice is None


def test_a_stock_cannot_be_its_own_base(folder):
    (folder / "stock.toml").write_text('format = 1\nbase = "."')
    with pytest.raises(lithodes.InputError, match="base: stocks build on each other"):
        result(folder)


def test_own_tables_replace_simulated_ones(folder, tmp_path):
    (tmp_path / "Catch.csv").write_text("series,year,observed\nlanded,2002,100\n")
    own = result(folder, data=tmp_path)
    assert result(folder).simulated
    assert not own.simulated
    assert own.mmb[0].value > result(folder).mmb[0].value


def test_a_misspelt_table_is_not_silently_left_out(folder, tmp_path):
    (tmp_path / "catches.csv").write_text("series,year,observed\n")
    with pytest.raises(
        lithodes.InputError, match=r"catches\.csv: is not one of this stock's tables"
    ):
        result(folder, data=tmp_path)
    (folder / "tag.csv").write_text("fleet\n")
    with pytest.raises(lithodes.InputError, match=r"tag\.csv: is not one"):
        result(folder)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 1\ntitle = \n", "line 2: Invalid value"),
        ("format = 2", "needs a newer Lithodes"),
        ("", "begin the file with format = 1"),
    ],
)
def test_a_bad_settings_file_is_named(folder, text, message):
    (folder / "stock.toml").write_text(text)
    with pytest.raises(lithodes.InputError, match=f"stock.toml.*{message}"):
        result(folder)


def test_a_huge_file_is_refused_unread(folder):
    with (folder / "catch.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(lithodes.InputError, match="over the limit"):
        result(folder)


def test_a_fit_restarts_from_its_own_result(folder, tmp_path):
    fitted = lithodes.assess(folder)
    (tmp_path / "fit.json").write_text(json.dumps(asdict(fitted)))
    again = lithodes.assess(folder, start=tmp_path / "fit.json", fit=False)
    assert again.converged
    assert again.advice.ofl == pytest.approx(fitted.advice.ofl)


def test_starting_values_that_fit_no_parameter_are_reported(folder, tmp_path):
    (tmp_path / "start.csv").write_text("name,value\nrecruitment.log_mean,7\nluck,1\n")
    started = lithodes.assess(folder, start=tmp_path / "start.csv", fit=False)
    assert started.parameters[0].value == 7
    assert any(warning.endswith("does not have: luck.") for warning in started.warnings)
    (tmp_path / "start.csv").write_text("name,value\nrecruitment.log_mean,70\n")
    with pytest.raises(lithodes.InputError, match="log_mean: the value is outside"):
        lithodes.assess(folder, start=tmp_path / "start.csv")
