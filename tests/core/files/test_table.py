import pytest
from hypothesis import given
from hypothesis import strategies as st

from lithodes.errors import InputError
from lithodes.files import limits
from lithodes.files.table import read_table, table_text

CLEAN = "year,vessel,retained_lb\n2021,Doré,1234.5\n2022,Kiska Sea,987\n2023,Kiska Sea,\n"
ROWS = [
    {"year": "2021", "vessel": "Doré", "retained_lb": "1234.5"},
    {"year": "2022", "vessel": "Kiska Sea", "retained_lb": "987"},
    {"year": "2023", "vessel": "Kiska Sea"},
]


def cells(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return [record.cells for record in read_table(content, "t.csv", **options)]


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r").encode("cp1252"),
        CLEAN.encode().replace(b"Kiska Sea", b"Kiska\xa0Sea"),
        CLEAN.replace("é", "e\u0301").replace("987", "\u200b\uff19\uff18\uff17\xa0"),
        CLEAN.replace(",", ";").replace("1234.5", "1.234,5"),
        CLEAN.replace(",", ";").replace("1234.5", "1\u202f234,5"),
        CLEAN.replace(",", " | "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("1234.5", ' "1,234.5" '),
        CLEAN.replace("1234.5", '"1234,5"'),
        "Landings, by vessel\nExported:,2024-01-31\nRows,3\n,,\n" + CLEAN,
        '# the "final, corrected file\n' + CLEAN,
        "Landings, by vessel, in pounds\n\n" + CLEAN,
        "Landings, by vessel, in pounds\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", ",,\n,,,,\n \n"),
        CLEAN.replace("year,vessel,retained_lb", " YEAR ,Vessel,Retained (lb)"),
        CLEAN.replace("Sea,\n", "Sea,NA\n"),
        CLEAN.replace("2021", "2021/22").replace("2022", "2022-2023"),
        '""'
        + ","
        + CLEAN.replace("\n2021", "\n1,2021")
        .replace("\n2022", "\n2,2022")
        .replace("\n2023", "\n3,2023"),
    ],
)
def test_however_it_was_saved_it_reads_the_same(saved):
    assert cells(saved) == ROWS


def test_a_separator_within_notes_is_only_text():
    assert cells("year,note\n2020,a;b;c;d;e\n") == [{"year": "2020", "note": "a;b;c;d;e"}]


def test_rows_keep_the_line_on_which_they_start():
    records = read_table(b'Title\n\nyear,note,n\n2021,"two\nlines",1\n\n2022,x,2\n', "t.csv")
    assert [record.place.line for record in records] == [4, 7]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a;b\n1,234;0,5\n", "1.234"),
        ("a;b\n1,234;0.5\n", "1234"),
        ("a;b\n1.234;0,5\n", "1234"),
        ("a;b\n1.234;1\n1.234.567;2\n", "1234"),
        ("a\tb\n1,234\t1\n1,234,567\t2\n", "1234"),
        ("a;100,5\n1,234;1\n", "1.234"),
        ('a,b\n"1,234",1\n', "1234"),
        ("a,b\n1.234,1\n", "1.234"),
    ],
)
def test_the_rest_of_the_file_settles_a_doubtful_number(text, value):
    assert cells(text)[0]["a"] == value


def test_a_column_of_counts_settles_the_file():
    assert cells("crab;lb\n1.025;2.635\n", counts=["crab"]) == [{"crab": "1025", "lb": "2635"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;b\n12;1\n1,234;2\n", "line 3, a: '1,234' could be 1234 or 1.234"),
        ("a\tb\n1.234\t2\n", "line 2, a: '1.234' could be"),
        ("a;b;c\n1,234;0,5;0.5\n", "line 2, a: '1,234' could be"),
        ("a;b\n1,5;1\n2,5;1\n3.5;1\n", "line 4, a: '3.5' and '1,5' do not use the same"),
        ('a,b\n"1,025",1\n"2,647",1\n"1,47",1\n', "line 2, a: '1,025' could be"),
        ("year,lb\n2021,1,234\n", "line 2, column 3: '234' is in a column with no name; a number"),
        ("year,lb,cv\n2020,5,\n2021,1,234,\n", "line 3: this row has more cells than the header"),
        ("year,,lb\n2021,7,1\n", "line 2, column 2: '7' is in a column with no name"),
        ("year,LB,lb\n2021,1,2\n", "line 1, lb: two columns have this name"),
        ("2021,5\nyear,lb\n2022,6\n", "line 1: this row looks like data"),
        ("2021,5\n2022,6\n", "line 1: the table needs a row of column names"),
        ('year,vessel\n2021,"Kiska\n2022,Erla\n', "line 2: a quotation mark is unpaired"),
        ("year,lb\n2021,5\0\n", "line 2: this is not a text file"),
        (" \n", "the file is empty"),
    ],
)
def test_what_is_unclear_is_refused_where_it_stands(text, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        cells(text)


def test_a_slip_in_a_grouped_number_does_not_turn_the_rest_into_fractions():
    # As Norton Sound's Table 1b is printed.
    read = cells('year,lb\n2014,"389,004"\n2015,"4011,112"\n')
    assert [row["lb"] for row in read] == ["389004", "4011,112"]


def test_sizes_that_head_columns_are_plain_numbers():
    assert cells("year;100,5;105,5 mm\n2021;0,25;0,75\n") == [
        {"year": "2021", "100.5": "0.25", "105.5": "0.75"}
    ]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("a\n" + "1\n" * (limits.MAX_RECORDS + 1), "100,000 rows"),
        ("a\n" + "1\n" * (limits.MAX_ROWS + 2), "2,000,000 rows"),
        ("a," * limits.MAX_COLUMNS + "a\n", "1,000 columns"),
    ],
    ids=["records", "rows", "columns"],
)
def test_limits(text, unit):
    with pytest.raises(InputError, match=f"over the limit of {unit}"):
        cells(text)


def test_a_number_that_was_read_as_text_is_written_as_a_number():
    assert table_text([{"a": "-1.5", "b": "-1+5"}]) == "a,b\n-1.5,'-1+5\n"


def test_written_text_is_never_a_formula():
    rows = [{"name": "=1+1", "@b": -2.5}, {"name": "\t-cmd", "@b": 3.0}]
    assert table_text(rows) == "name,'@b\n'=1+1,-2.5\n'-cmd,3\n"
    assert cells(table_text(rows)) == [{"name": "=1+1", "@b": "-2.5"}, {"name": "-cmd", "@b": "3"}]


@given(
    st.lists(st.floats(-1e9, 1e9).map(lambda x: round(x, 3)), min_size=1),
    st.sampled_from(";\t,"),
    st.booleans(),
)
def test_a_number_is_read_rightly_or_refused(values, separator, european):
    # Between commas, nothing tells a file of only 1,234s from an American one.
    swap = str.maketrans(",.", ".,") if european and separator != "," else {}
    spelled = [f"{one:,}".translate(swap) for one in values]
    text = f"n{separator}x\n" + "".join(f'1{separator}"{one}"\n' for one in spelled)
    try:
        read = [float(row["x"]) for row in cells(text)]
    except InputError as failure:
        read = failure.problem
    assert read == values or "could be" in read


@pytest.mark.parametrize("units", [",,(lb)", "-,-,lb", "yyyy,,1000 t"])
def test_a_row_of_units_is_named_as_one(units):
    with pytest.raises(InputError, match="line 2: this row looks like units"):
        cells(CLEAN.replace("\n", f"\n{units}\n", 1))


def test_the_lower_of_two_header_rows_names_two_columns():
    rows = "A,1\nB,2\nC,3\n"
    assert cells(f"Where,Size\nstratum,area\n{rows}")[0] == {"stratum": "A", "area": "1"}
    assert cells(f"gear,code\nlost,x\n{rows}")[0] == {"gear": "lost", "code": "x"}
    assert cells(f"block,area\nWest,about 5\n{rows}")[0] == {"block": "West", "area": "about 5"}


def test_not_a_number_is_a_blank_but_nan_is_a_vessel():
    assert cells("year,vessel,crab\n2021,Nan,NaN\n") == [{"year": "2021", "vessel": "Nan"}]
