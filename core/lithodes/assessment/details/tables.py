"""The tables of a fit that need its stock as well as its result."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lithodes.assessment.details.parameters.any_model import parameters_of
from lithodes.assessment.details.parameters.table import NATURAL_PARAMETERS
from lithodes.assessment.status.tables import status_tables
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
        fallback = replace(fallback, detail=partial(of_fallback, stock))
    return replace(result, parts=parts, fallback=fallback, detail=partial(of_model, stock))


def of_model(stock: Stock[AssessmentModel], result: Assessment) -> Iterator[Table]:
    yield from input_tables(stock.settings, stock)
    own = list(stock.settings.further_tables(stock, result))
    yield from own
    # The parameters of a stock made of parts are those of its parts.
    if not stock.parts and all(one.name != NATURAL_PARAMETERS for one in own):
        yield parameters_of(stock.settings, result)
    yield from status_tables(stock, result)


def of_fallback(stock: Stock[AssessmentModel], result: Assessment) -> Iterator[Table]:
    if fallback := stock.settings.fallback:
        yield from input_tables(fallback, stock)
        yield parameters_of(fallback, result)
