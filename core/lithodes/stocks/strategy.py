"""The harvest strategy that a stock names or suggests, and the males that are legal under it."""

import re
from pathlib import PurePath

from lithodes.kinds import registry
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.strategy import HarvestStrategy
from lithodes.maths import Array
from lithodes.stocks.length_based.lookups import at_size
from lithodes.stocks.length_based.settings import LengthBasedStock


def known_strategy(stock: Stock[AssessmentModel]) -> str | None:
    """The one that its title and file names suggest. A GMACS folder has nowhere to name one."""
    # The rows of a scenario still come from its base's files.
    places = [stock.place, *(rows[0].place for rows in stock.tables.values() if rows)]
    described = " ".join([stock.settings.title, *(PurePath(one.file).name for one in places)])
    words = set(re.findall("[a-z]+", described.lower()))
    installed, kind = registry.installed(), HarvestStrategy.kind
    each: list[type[HarvestStrategy]] = [
        installed.method(kind, one) for one in installed.names(kind)
    ]
    fitting = [one for one in each if any(words.issuperset(own.split()) for own in one.known_as)]
    fitting = [one for one in fitting if not one.gives_way] or fitting
    return fitting[0].name if len(fitting) == 1 else None


def legal_size(stock: LengthBasedStock) -> float | None:
    """That of the stock's strategy, if it has one and some class reaches it."""
    size = getattr(stock.settings.management.strategy, "legal_size", None)
    if stock.settings.management.strategy is None and (name := known_strategy(stock)):
        field = (
            registry.installed().method(HarvestStrategy.kind, name).model_fields.get("legal_size")
        )
        size = field and field.default
    is_reached = isinstance(size, float | int) and size <= stock.settings.sizes.midpoints[-1]
    return size if is_reached else None


def legal_males(stock: LengthBasedStock) -> Array:
    """The legal share by size. A GMACS model need not use its own, so that is not trusted first."""
    if (size := legal_size(stock)) is None:
        return at_size(stock, "male", "legal")
    return (stock.settings.sizes.midpoints >= size).astype(float)
