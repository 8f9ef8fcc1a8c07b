"""The tables of a fit that need its stock as well as its result."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.yearly_inputs import input_tables
from lithodes.results import Assessment, Table


def with_details(result: Assessment, stock: Stock[AssessmentModel]) -> Assessment:
    """The result of this stock, wherever it was worked out, now able to give all its tables."""
    parts, fallback = result.parts, result.fallback
    if stock.parts:
        if len(parts) != len(stock.parts):
            raise stock.fault("parts", f"this is not the stock that gave {result.stock!r}")
        parts = tuple(map(with_details, parts, stock.parts.values()))
    if fallback:
        fallback = replace(fallback, detail=partial(_of_fallback, stock))
    return replace(result, parts=parts, fallback=fallback, detail=partial(_of_model, stock))


def _of_model(stock: Stock[AssessmentModel], result: Assessment) -> Iterator[Table]:
    yield from input_tables(stock.settings, stock)
    yield from stock.settings.further_tables(stock, result)


def _of_fallback(stock: Stock[AssessmentModel], _result: Assessment) -> Iterator[Table]:
    return input_tables(stock.settings.fallback, stock)
