"""The tables of a fit that need its stock as well as its result."""

from dataclasses import replace
from functools import partial

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Assessment


def with_details(result: Assessment, stock: Stock[AssessmentModel]) -> Assessment:
    """The result of this stock, wherever it was worked out, now able to give all its tables."""
    return replace(result, detail=partial(stock.settings.further_tables, stock))
