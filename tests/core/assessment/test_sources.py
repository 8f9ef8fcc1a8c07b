import codecs
import json
from dataclasses import asdict

import pytest
from tests.support.stocks import small_draft, small_stock
from tests.support.tables import workbook

import lithodes
from lithodes.files.limits import MAX_FILE_BYTES
from lithodes.stocks.stock_folder import write_folder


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


@pytest.mark.parametrize("ending", ["tsv", "XLSX"])
def test_tables_may_be_tsv_or_xlsx(folder, tmp_path, ending):
    clean = result(folder).objective
    rows = [["Series", "Year", "Measure", "Observed", "Notes"]]
    rows += [["landed", season, "Biomass", 300, "ok"] for season in ("2000/01", "2001/02", 2002)]
    text = "\n".join("\t".join(map(str, row)) for row in rows)
    (tmp_path / f"catch.{ending}").write_bytes(text.encode() if ending == "tsv" else workbook(rows))
    assert result(folder, data=tmp_path).objective == clean
    (tmp_path / f"catch.{ending}").rename(folder / f"catch.{ending}")
    with pytest.raises(lithodes.InputError, match="is the same table; keep one of them"):
        result(folder)
    (folder / "catch.csv").unlink()
    assert result(folder).objective == clean


def test_starting_values_may_be_xlsx(folder, tmp_path):
    (tmp_path / "start.xlsx").write_bytes(
        workbook([["Name", "Value"], ["recruitment.log_mean", 7.125]])
    )
    started = lithodes.assess(folder, start=tmp_path / "start.xlsx", fit=False)
    assert started.parameters[0].value == 7.125


def test_settings_pasted_from_a_document_read_the_same(folder):
    clean, path = result(folder), folder / "stock.toml"
    pasted = path.read_text(encoding="utf-8").replace(" = ", "\xa0=\u202f\u200b")
    path.write_text(pasted, encoding="utf-8")
    assert result(folder) == clean


def with_sizes(*samples, changes=None):
    series = {"compositions": {"dock": {"fleet": "pot", "season": "fishery"}}}
    rows = [
        {"series": "dock", "year": year, "sample_size": 20 / len(sample), "component": component}
        | dict(zip(("90", "105", "120"), sizes, strict=True))
        for year, sample in enumerate(samples, start=2000)
        for component, sizes in zip(("retained", "discarded"), sample, strict=False)
    ]
    return small_stock(series | (changes or {}), compositions=rows)


@pytest.mark.parametrize(
    "sample",
    [
        [(0.33, 0.33, 0.33)],
        [(0.1, 0.2, 0.3), (0.2, 0.1, 0.1)],
        [(1, 1, 0)],
        [(10.5, 200.25, 0.5)],
        [(0.5, 0.5, 19)],
    ],
)
def test_compositions_are_counts_or_proportions(sample):
    assert with_sizes(sample).tables["compositions"][0].by_size == sample[0]


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ([[(0.2, 0.3, 0.3)]], "line 2, size classes: .* dock in 2000 add up to 0.8,"),
        ([[(0.2, 0.3, 0.5), (0.2, 0.3, 0.5)]], "the 2 joined rows of dock in 2000 add up to 2,"),
        ([[(0.2, 0.3, 0.5)], [(0.2, 3, 0.5)]], "line 3, .* in 2001 add up to 3.7,"),
    ],
)
def test_proportions_must_add_up(samples, message):
    with pytest.raises(lithodes.InputError, match=message):
        with_sizes(*samples)


def test_a_gmacs_model_whose_proportions_do_not_add_up_runs_with_a_note():
    stock = with_sizes(*[[(0.2, 0.3, 0.3)]] * 3, changes={"units": {"unchecked": True}})
    (found,) = stock.findings
    assert (found.code, found.severity) == ("samples_rescaled", "note")
    assert "(0.8)" in found.message
