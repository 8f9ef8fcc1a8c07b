from dataclasses import replace

import numpy as np
import pytest
from tests.support.refits import quick_stock, with_settings

import lithodes
from lithodes.engine.model import Model
from lithodes.engine.reuse import observing, shape_of


def with_last_row(stock, table, **cells):
    *rows, last = stock.tables[table]
    return replace(stock, tables={**stock.tables, table: (*rows, last.model_copy(update=cells))})


def compressed():
    return with_settings(quick_stock(), {"compositions": {"survey": {"tail_compression": 0.1}}})


@pytest.mark.parametrize("make", [quick_stock, compressed])
def test_a_graph_given_other_observations_is_the_one_that_they_would_record(make):
    stock = with_last_row(make(), "compositions", by_size=(1.0, 30.0, 40.0))
    other = with_last_row(stock, "compositions", by_size=(2.0, 50.0, 20.0))
    other = with_last_row(with_last_row(other, "catch", observed=99.0), "indices", observed=777.0)
    assert shape_of(other) == shape_of(stock)
    model = Model(stock)
    x = model.space.start + 0.1
    before, reused, own = (
        model.objective(x),
        observing(model, other).objective(x),
        Model(other).objective(x),
    )
    assert reused[0] == own[0] != before[0]
    assert np.array_equal(reused[1], own[1])
    assert model.objective(x)[0] == before[0]


@pytest.mark.parametrize(
    ("make", "table", "first", "second"),
    [
        (quick_stock, "catch", {"observed": 1e-4}, {"observed": 2e-4}),
        (quick_stock, "catch", {"observed": 0.1}, {"observed": 0.2}),
        (quick_stock, "catch", {"observed": 300.0}, {"observed": None}),
        (quick_stock, "indices", {"cv": 0.1}, {"cv": 0.2}),
        (compressed, "compositions", {"by_size": (1, 30, 40)}, {"by_size": (30, 30, 40)}),
        (lambda: lithodes.read_stock("nsrkc"), "catch", {"observed": 80.0}, {"observed": 90.0}),
    ],
)
def test_data_that_are_part_of_the_graph_change_its_shape(make, table, first, second):
    stock = make()
    assert len({shape_of(with_last_row(stock, table, **one)) for one in (first, second)}) == 2
