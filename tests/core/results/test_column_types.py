import numpy as np
import pytest

from lithodes.results import Column, Table


def type_of(name, cells, **declared):
    rows = ({name: one} for one in cells)
    return Table.of("t", "", rows, **{name: Column("Label", **declared)}).type_of(name)


@pytest.mark.parametrize("cells", [[], [None], ["1", "NA"], ["2020-01-02"], ["TRUE"]])
def test_a_column_of_names_is_text_whatever_they_look_like(cells):
    assert type_of("series", cells) == type_of("vessel", cells, type="text") == "text"


@pytest.mark.parametrize("cells", [[], [None, None], [3, 4], [np.float64(0.5), float("nan")]])
def test_a_column_of_amounts_is_of_numbers_even_if_they_are_blank_or_whole(cells):
    assert type_of("se", cells) == type_of("landed", cells, unit="t") == "number"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([np.int64(3), None], "integer"),
        ([3, 0.5], "number"),
        ([np.True_, False], "logical"),
        (["2020-01-02", None], "date"),
        (["007", "12"], "text"),
        (["a", 1], "text"),
        ([None], "number"),
    ],
)
def test_a_column_that_declares_nothing_has_the_type_of_its_cells(cells, expected):
    assert type_of("of_a_plugin", cells) == expected


def test_a_usual_name_gives_way_to_cells_of_another_type():
    assert type_of("year", [2020.5]) == "number"
    assert type_of("year", ["2020/21"]) == "text"
    assert type_of("crab", [3]) == "integer"


def test_a_meaning_is_its_own_or_the_usual_one_or_its_label():
    table = Table.of("t", "", [], sd=Column("SD", about="Own."), se=Column("SE"), x=Column("Depth"))
    meanings = list(map(table.meaning_of, table.columns))
    assert meanings == ["Own.", "The standard error of the value.", "Depth."]
