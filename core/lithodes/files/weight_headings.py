"""The unit of weight at the end of a column's name, as in `mmb_million_lb`."""

import re
from contextlib import suppress

from lithodes.units import kilograms_in

_MULTIPLE = re.compile(r"(?:^|_)((?:x?100+s?|(?:thousand|million)s?|mill?)(?:_of)?_)$")


def kilograms_if_known(unit: str) -> float | None:
    with suppress(ValueError):
        return kilograms_in(unit)
    return None


def weight_unit_in(column: str) -> str | None:
    """With any multiple before it, even one that we do not know: `1000_kg` is not `kg`."""
    words = column.split("_")
    endings = ("_".join(words[at:]) for at in range(len(words)))
    if (unit := next(filter(kilograms_if_known, endings), None)) is None:
        return None
    multiple = _MULTIPLE.search(column.removesuffix(unit))
    return multiple[1] + unit if multiple else unit
