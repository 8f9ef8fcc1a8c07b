"""No file, column or row of a stock is passed over in silence, and ordinary ones are read."""

import io
import re
import shutil
import zipfile
from pathlib import Path

import pytest
from tests.support.tables import workbook

import lithodes
from lithodes.assessment.stock_files import StockFiles
from lithodes.errors import InputError
from lithodes.kinds import registry

SMALL = Path(__file__).parents[3] / "examples/small-stock"
TAGS = "fleet,year,release_size,recapture_size,years_at_liberty,count\npot,2010,100,110,1,4\n"
SIZES = "90,105,120,135,150"


@pytest.fixture
def stock(tmp_path):
    return shutil.copytree(SMALL, tmp_path / "stock", ignore=shutil.ignore_patterns("history.*"))


def edit(file, old, new):
    text, count = re.subn(old, new, file.read_text(), flags=re.MULTILINE)
    assert count
    file.write_text(text, encoding="utf-8")


def rows(stock, **options):
    tables = lithodes.read_stock(stock, **options).tables
    return {name: [vars(row) | {"place": None} for row in own] for name, own in tables.items()}


def said(stock, **options):
    """The findings of reading, which must be the same from what a server is sent."""
    found = lithodes.read_stock(stock, **options).findings
    sent = StockFiles(columns=options.get("columns", {})).gathered(stock, options.get("data"))
    assert sent.draft().validated().findings == found
    return [(one.code, one.severity, one.table) for one in found]


def cells(text):
    return [line.split(",") for line in text.splitlines()]


def ods(text):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("content.xml", re.sub(r"([^,\n]+),?", r"<text:p>\1</text:p>", text))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("tagging.csv", TAGS.encode()),
        ("tags.txt", TAGS.replace(",", "\t").encode("utf-16")),
        ("returns.dat", ("# " + TAGS.replace(",", " ")).encode()),
        ("tags.csv.bak", TAGS.encode()),
        ("tags.xls", b"\xd0\xcf\x11\xe0 unreadable"),
        ("old.xls", b"\xd0\xcf\x11\xe0" + TAGS.replace(",", "\0\0").encode()),
        ("Book1.ods", ods(TAGS)),
        ("Book1.xlsm", workbook(cells(TAGS))),
        ("data/returns.csv", TAGS.encode()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_absent_table_under_another_name_is_serious(stock, name, content):
    (stock / name).parent.mkdir(exist_ok=True)
    (stock / name).write_bytes(content)
    assert said(stock) == [("table_not_read", "serious", "tags")]


def test_a_second_sheet_is_a_table_too(stock):
    catch = cells((stock / "catch.csv").read_text())
    (stock / "catch.csv").unlink()

    def add_tags(book):
        book.active.title, sheet = "catch", book.create_sheet("Sheet2")
        for row in cells(TAGS):
            sheet.append(row)

    (stock / "catch.xlsx").write_bytes(workbook(catch, add_tags))
    assert said(stock) == [("table_not_read", "serious", "tags")]


@pytest.mark.parametrize("name", ["catch (1).csv", "new catch.csv", "catch_2025.csv", "b.tsv"])
def test_a_rival_copy_is_a_doubt_and_in_a_scenario_serious(stock, name):
    shutil.copy(stock / "catch.csv", stock / name)
    assert said(stock) == [("rival_table", "doubt", "catch")]
    (scenario := stock.parent / "scenario").mkdir()
    (scenario / "stock.toml").write_text('format = 1\nbase = "../stock"\n')
    shutil.move(stock / name, scenario / name)
    assert said(scenario) == [("table_not_read", "serious", "catch")]


def test_a_stray_in_data_is_serious_and_data_mends_the_stocks_own(stock, tmp_path):
    (data := tmp_path / "data").mkdir()
    (stock / "tagging.csv").write_text(TAGS)
    (data / "tags.csv").write_text(TAGS)
    shutil.copy(stock / "indices.csv", data / "indices.txt")
    assert said(stock, data=data) == [("table_not_read", "serious", "indices")]


def test_other_tables_are_a_note_and_their_rows_are_not_sent(stock):
    (stock / "tickets.csv").write_text("year,vessel,pounds\n2020,Northwestern,123456\n")
    (stock / "ignored_tags.csv").write_text(TAGS)
    (stock / "README.txt").write_text("Catch, by year, is from the tickets.\nAsk first.\n")
    (stock / "out").mkdir()
    (stock / "out/columns.csv").write_text("table,column\n")
    (stock / "out/tags.csv").write_text(TAGS)
    (note,) = lithodes.read_stock(stock).findings
    assert note.message == "These tables were not read: ignored_tags.csv, tickets.csv."
    assert said(stock) == [("unused_files", "note", None)]
    assert b"123456" not in b"".join(StockFiles().gathered(stock, None).files.values())


def test_no_bundled_stock_has_a_stray():
    for name in registry.installed().names(registry.STOCK):
        assert StockFiles(bundled_stock=name).draft().findings == (), name


def test_columns_are_named_in_the_settings_or_by_the_caller(stock):
    edit(stock / "catch.csv", "year,observed", "Crab Year,Tonnes")
    words = r"among series, crab_year, tonnes\. The columns wanted are .*\[columns\.catch\]"
    with pytest.raises(InputError, match=words):
        lithodes.read_stock(stock)
    names = {"catch": {"year": "crab year", "observed": "tonnes"}}
    assert rows(stock, columns=names) == rows(SMALL)
    assert said(stock, columns=names) == []
    edit(stock / "stock.toml", r"\Z", '[columns.catch]\nyear = "Crab Year"\nobserved = "Tonnes"\n')
    assert rows(stock) == rows(SMALL)
    for table in (stock, SMALL):
        assert rows(stock, data={"catch": table / "catch.csv"}) == rows(SMALL)
    with pytest.raises(InputError, match="no column 'kg' among series, crab_year, tonnes"):
        lithodes.read_stock(stock, columns={"catch": {"observed": "kg"}})


@pytest.mark.parametrize("typed", ["Landed", "LAND ED", "\uff4canded"])
def test_a_series_is_the_same_in_any_case(stock, typed):
    edit(stock / "catch.csv", "landed,2024", f"{typed},2024")
    assert rows(stock) == rows(SMALL)
    assert said(stock) == [("labels_merged", "note", "catch")]


@pytest.mark.parametrize(
    ("table", "series", "cells", "codes"),
    [
        ("indices", "survey", "NA", ["blank_rows"]),
        ("indices", "survey", "-999", ["missing_code", "blank_rows"]),
        ("compositions", "pot", ",,,,", ["blank_rows"]),
        ("compositions", "pot", "0,0,0,0,0", ["blank_rows"]),
        ("catch", "landed", "0", ["zero_catch"]),
    ],
)
def test_a_row_with_nothing_observed_is_a_row_left_out(stock, table, series, cells, codes):
    edit(stock / f"{table}.csv", f"^{series},2020,.*", f"{series},2020,{cells}")
    found = lithodes.read_stock(stock).findings
    assert [(one.code, one.series, one.year) for one in found] == [(c, series, 2020) for c in codes]
    with_row = rows(stock)
    edit(stock / f"{table}.csv", f"^{series},2020,.*\n", "")
    assert with_row == rows(stock)


def test_a_tag_row_with_no_count_is_left_out(stock):
    (stock / "tags.csv").write_text(TAGS + "pot,2011,100,,1,NA\n")
    assert len(rows(stock)["tags"]) == 1


def test_a_code_far_from_its_series_is_serious(stock):
    edit(stock / "catch.csv", "^landed,2020,.*", "landed,2020,99999")
    assert said(stock) == [("missing_code_fitted", "serious", "catch")]


@pytest.mark.parametrize(
    ("cells", "severity"), [(",38,84,63,210", "note"), ("5,38,84,63", "doubt")]
)
def test_a_blank_class_has_no_crab(stock, cells, severity):
    edit(stock / "compositions.csv", "^pot,2005,.*", f"pot,2005,{cells}")
    assert said(stock) == [("blank_classes", severity, "compositions")]
    expected = [float(one or 0) for one in f"{cells},".split(",")][:5]
    assert list(rows(stock)["compositions"][0]["by_size"]) == expected


def test_a_covariate_that_no_setting_names_is_said(stock):
    (stock / "covariates.csv").write_text("covariate,year,value\nice,2010,0.5\n")
    assert said(stock) == [("unused_rows", "note", "covariates")]


def test_a_series_with_no_weight_is_said(stock):
    edit(stock / "stock.toml", r"^catchability = 1.0", "catchability = 1.0\nweight = 0")
    assert said(stock) == [("zero_weight", "note", "indices")]


@pytest.mark.parametrize(
    "header",
    [
        "X97.5,X112.5,X127.5,X142.5,X157.5",
        "9.0E+01,1.05e2,120,135,150",
        "90-104,105-119,120-134,135-149,150+",
        "91 - 105,106 - 120,121 - 135,136 - 150,>150",
        "X90.104,X105.119,X120.134,X135.149,X150.",
        '"[90,105)","[105,120)","[120,135)","[135,150)","[150,Inf)"',
        "<105,105\N{EN DASH}120,120 to 135,135-150 mm,≥150",
        "CL_90,CL_105,CL_120,CL_135,>=150",
        "90 mm,105 mm,120mm,135 (mm),150 mm",
    ],
)
def test_sizes_as_people_and_programs_head_them(stock, header):
    edit(stock / "compositions.csv", SIZES, header)
    assert rows(stock) == rows(SMALL)


@pytest.mark.parametrize(
    "header",
    [
        "95-109,110-124,125-139,140-154,155-169",
        "X92.106,X107.121,X122.136,X137.151,X152.166",
        '"[80,105)",105,120,135,150',
        "90,105,120,135+,150",
        "90,105,120,135,160+",
    ],
)
def test_a_shifted_or_wider_class_is_refused(stock, header):
    edit(stock / "compositions.csv", SIZES, header)
    with pytest.raises(InputError, match="not one of the model's size classes"):
        lithodes.read_stock(stock)


@pytest.mark.parametrize("path", [r"C:\Users\me", r"..\base"])
def test_a_windows_path_is_told_how_to_be_written(tmp_path, path):
    (tmp_path / "stock.toml").write_text(f'format = 1\nbase = "{path}"\n')
    with pytest.raises(InputError, match="forward slashes"):
        lithodes.read_stock(tmp_path)


def test_a_result_states_what_it_read(tmp_path):
    (tmp_path / "stock.toml").write_text('format = 1\nbase = "aigkc-east"\n')
    assert {one.file.partition("/")[0] for one in lithodes.check(tmp_path).inputs} == {"aigkc-east"}
    result = lithodes.assess(
        lithodes.read_stock(SMALL, data={"catch": SMALL / "catch.csv"}), fit=False
    )
    assert [tuple(row.values()) for row in result.table("inputs").rows] == [
        ("sizes", "sizes.csv", None, 5, None, None),
        ("catch", "data: catch.csv", "landed", 20, 2005, 2024),
        ("indices", "indices.csv", "survey", 20, 2005, 2024),
        ("compositions", "compositions.csv", "pot", 20, 2005, 2024),
        ("compositions", "compositions.csv", "survey", 20, 2005, 2024),
        ("history", "history.csv", None, 6, 2020, 2025),
        ("risk", "risk.csv", None, 4, 2025, 2025),
    ]


def test_a_spoiled_sample_is_serious_in_a_folder_that_was_imported(stock):
    edit(stock / "stock.toml", r"^\[units\]", "[units]\nunchecked = true")
    edit(stock / "compositions.csv", r"^(pot,\d+),.*", r"\1,0.1,0.1,0.2,0.3,0.3")
    edit(stock / "compositions.csv", r"^(pot,2020),.*", r"\1,0.1,0.52,0.6,0.5,0.5")
    (found,) = lithodes.read_stock(stock).findings
    assert (found.code, found.severity) == ("spoiled_sample", "serious")
    assert (found.series, found.year) == ("pot", 2020)
    edit(stock / "stock.toml", "^format = 1", "format = 1\nstrict_proportions = true")
    with pytest.raises(InputError, match=r"pot in 2020 add up to 2\.22"):
        lithodes.read_stock(stock)
