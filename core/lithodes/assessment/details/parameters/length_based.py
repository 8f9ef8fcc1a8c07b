"""The natural parameters of a length-based fit, with errors by the delta method."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from lithodes.assessment.details.at_fit import Evaluated, evaluated
from lithodes.assessment.details.parameters.recorder import Recorded, Recorder
from lithodes.assessment.details.parameters.table import ITSELF, NaturalParameter, natural_table
from lithodes.assessment.length_based import FittedStock
from lithodes.maths import Value
from lithodes.results import Table
from lithodes.results.tables import year_spans


def natural_parameters(fitted: FittedStock) -> Table:
    with np.errstate(all="ignore"):
        recorded = list(Recorder(fitted).every())
    at_fit = evaluated(fitted, (value for one in recorded for _, value in one.values))
    years = fitted.model.stock.settings.years
    rows = (row for one in recorded for row in _rows(one, at_fit, years))
    return natural_table(rows, fitted.result)


def _rows(
    one: Recorded, at_fit: Callable[[Value], Evaluated], every_year: range
) -> Iterator[NaturalParameter]:
    """One for each value that it takes, as the females' M does where it follows the males'."""
    alike: dict[tuple[float, float | None], list[int]] = {}
    for years, expression in one.values:
        found = at_fit(expression)
        alike.setdefault((found.values[0], found.se[0] or None), []).extend(years)
    for (value, se), years in alike.items():
        when = "" if set(years) == set(every_year) else year_spans(years)
        estimate, how = one.source.estimate, one.estimated_as
        # Rescaling and multipliers need no mention where they change nothing.
        if (
            estimate is not None
            and how.startswith("value before")
            and math.isclose(value, estimate)
        ):
            how = ITSELF
        yield NaturalParameter(
            one.label,
            ", ".join(filter(None, (when, one.remark))),
            value,
            se,
            one.unit,
            "" if estimate is None else how,
            one.source,
            one.yearly,
        )
