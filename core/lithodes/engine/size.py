"""Refuses a model that would not fit in memory, before any of it is recorded.

Years, classes, groups, fleets and rows each have a limit, but their product is what costs.
"""

import numpy as np

from lithodes.engine.tape import Tape
from lithodes.kinds import Growth, MoltProbability, RecruitSizes, Selectivity
from lithodes.kinds.settings import walk
from lithodes.stocks.length_based.lookups import fishing_seasons, given_curves
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow, TagRow

MAX_OPERATIONS = 10_000_000
# About what one size class of one group takes in a season, a row of data and a curve.
_PER_SEASON, _PER_ROW, _PER_CURVE = 4, 8, 20
_PER_SAMPLE, _PER_CLASS_OF_SAMPLE = 300, 30


def _curves(stock: LengthBasedStock, tape: Tape) -> dict[str, int]:
    """Each is recorded again for every period in which its parameters differ."""
    settings, found = stock.settings, {}
    classes = len(settings.sizes)
    for path, node in walk(settings):
        if isinstance(node, Growth):
            once = node.operations() * classes**2 // 2
        elif isinstance(node, Selectivity | MoltProbability | RecruitSizes):
            once = (_PER_CURVE + 2 * len(getattr(node, "knots", ()))) * classes
        else:
            continue
        once += _PER_CURVE * len(list(walk(node)))
        found[path] = once * len(set(map(tape.periods(node), settings.years)))
    return found


def _equilibrium(stock: LengthBasedStock) -> int:
    """It is solved a class at a time, unless given growth lets crab shrink."""
    settings = stock.settings
    matrices = [rows for rows in given_curves(stock).values() if rows.ndim == 2]
    matrices += [np.array(getattr(one.growth, "rows", [[1]])) for one in settings.sexes.values()]
    shrinking = max(np.count_nonzero(np.tril(one, -1).any(axis=1)) for one in matrices)
    shells = 1 + settings.population.shell_conditions
    return len(settings.groups) * int(shells * shrinking) ** 3


def _tags(stock: LengthBasedStock) -> int:
    rows, sizes = stock.rows(TagRow), stock.settings.sizes
    releases = {(row.sex, row.growth_year, sizes.holding(row.release_size)) for row in rows}
    longest = max((row.years_at_liberty for row in rows), default=0)
    return (len(releases) * longest * len(sizes) // 3 + len(rows)) * len(sizes)


def operations(stock: LengthBasedStock, tape: Tape) -> dict[str, int]:
    """Roughly how many the objective will hold, by the settings or table that call for them."""
    settings = stock.settings
    classes, seasons = len(settings.sizes), len(settings.calendar.seasons)
    cells = len(settings.groups) * classes
    stages = len({group.stage for group in settings.groups})
    a_year = _PER_SEASON * seasons * cells + stages * classes**2
    rows = {one: len(stock.rows(one)) for one in (CatchRow, IndexRow, CompositionRow)}
    found = {f"{one.table} table": _PER_ROW * count * cells for one, count in rows.items()}
    a_sample = _PER_SAMPLE + _PER_CLASS_OF_SAMPLE * classes
    found["compositions table"] += rows[CompositionRow] * a_sample
    fished = sum(map(len, fishing_seasons(stock).values()))
    return found | {
        "population": len(settings.years) * a_year + _equilibrium(stock),
        "fleets": _PER_ROW * fished * cells,
        "tags table": _tags(stock),
        **_curves(stock, tape),
    }


def require_recordable(stock: LengthBasedStock, tape: Tape) -> None:
    parts = operations(stock, tape)
    if (total := sum(parts.values())) > MAX_OPERATIONS:
        largest = max(parts, key=parts.__getitem__)
        problem = (
            f"the model would take about {total / 1e6:,.0f} million operations, "
            f"{parts[largest] / 1e6:,.0f} million of them here, and the limit is "
            f"{MAX_OPERATIONS / 1e6:.0f} million; use fewer classes, years or changes over time"
        )
        raise stock.fault(largest, problem)
