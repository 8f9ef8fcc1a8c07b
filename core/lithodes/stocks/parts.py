"""A stock together with its parts, at any depth."""

from collections.abc import Iterator

from lithodes.kinds.model import AssessmentModel, Stock


def with_parts(stock: Stock[AssessmentModel]) -> Iterator[Stock[AssessmentModel]]:
    yield stock
    for part in stock.parts.values():
        yield from with_parts(part)


def has_simulated_data(stock: Stock[AssessmentModel]) -> bool:
    return any(one.settings.simulated for one in with_parts(stock))
