"""Whether a total of catch can be published beside those that have been.

A reader can add and subtract totals. None may combine into the catch of one or two vessels.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import TypeAlias

import numpy as np

from lithodes_services.confidentiality import LEAST_VESSELS, UNKNOWN_VESSEL, vessel_key

Deliveries: TypeAlias = Counter[tuple[str, float]]
"""How many there are of each vessel and weight in pounds."""

_ROUNDING = 1e-6
_WHOLE = 1 - 1e-9


def deliveries_of(rows: Iterable[tuple[str, float]]) -> Deliveries:
    return Counter((vessel_key(vessel), pounds) for vessel, pounds in rows if pounds)


def pounds_of(deliveries: Deliveries) -> float:
    return math.fsum(pounds * count for (_, pounds), count in deliveries.items())


def is_safe_beside(total: Deliveries, by_vessel: Mapping[str, float]) -> bool:
    """Beside an earlier total of which only each vessel's pounds are known."""
    change = Counter(total)
    change.subtract(deliveries_of(by_vessel.items()))
    return _hides_each_vessel(_added(defaultdict(float), change))


def is_safe_after(change: Deliveries, earlier: Sequence[Deliveries]) -> bool:
    """Each total is given by its change from the one before, and the first by its deliveries."""
    since: dict[str, float] = defaultdict(float)
    for one in (change, *reversed(earlier)):
        if not _hides_each_vessel(_added(since, one)):
            return False
    return not _combine_into_few([*earlier, change])


def _added(by_vessel: dict[str, float], deliveries: Deliveries) -> dict[str, float]:
    for (vessel, pounds), count in deliveries.items():
        by_vessel[vessel] += pounds * count
    return by_vessel


def _hides_each_vessel(change: Mapping[str, float]) -> bool:
    """A ticket that only moves from one vessel to another adds nothing, so it hides nothing."""
    if abs(sum((lb > _ROUNDING) - (lb < -_ROUNDING) for lb in change.values())) > LEAST_VESSELS:
        return True
    changed = {vessel: round(lb, 4) for vessel, lb in change.items() if abs(lb) > _ROUNDING}
    if not changed:
        return True
    amounts = Counter(changed.values())
    left = amounts - Counter({-pounds: count for pounds, count in amounts.items()})
    return left.total() - (changed.get(UNKNOWN_VESSEL) in left) >= LEAST_VESSELS


def _combine_into_few(changes: Sequence[Deliveries]) -> bool:
    """Whether some sum of the totals, with any weights, has the deliveries of few vessels alone.

    Late tickets, corrections and paces make totals overlap, so that three can give away what no
    two do.
    """
    histories: dict[tuple[str, float, int], list[tuple[int, int]]] = defaultdict(list)
    held: Deliveries = Counter()
    for position, change in enumerate(changes):
        for delivery, count in change.items():
            # A reader does not know that two deliveries weigh the same.
            for copy in range(*sorted((held[delivery], held[delivery] + count))):
                histories[*delivery, copy].append((position, 1 if count > 0 else -1))
        held.update(change)
    # Deliveries that come and go together can never be told apart.
    groups: dict[tuple[tuple[int, int], ...], set[str]] = defaultdict(set)
    for (vessel, *_), history in histories.items():
        groups[tuple(history)] |= {vessel} - {UNKNOWN_VESSEL}
    few = [vessels for vessels in groups.values() if len(vessels) < LEAST_VESSELS]
    if not few:
        return False
    counts = np.zeros((len(changes), len(groups)))
    for column, each in enumerate(groups):
        positions, times = zip(*each, strict=True)
        counts[positions, column] = times
    is_few = np.array([len(vessels) < LEAST_VESSELS for vessels in groups.values()])
    left = _sums_without(counts[:, ~is_few], counts[:, is_few])
    # A sum lies wholly in some groups just when they hold a whole direction of these rows.
    shares = (left**2).sum(axis=0)
    present = [(vessels, at) for at, vessels in enumerate(few) if shares[at] > _ROUNDING]
    named = sorted({vessel for vessels, _ in present for vessel in vessels})
    for suspects in map(set, combinations(named, min(LEAST_VESSELS - 1, len(named)))):
        theirs = [at for vessels, at in present if vessels <= suspects]
        if shares[theirs].sum() > _WHOLE and np.linalg.norm(left[:, theirs], 2) > _WHOLE:
            return True
    return False


def _sums_without(many: np.ndarray, few: np.ndarray) -> np.ndarray:
    """What is left of `few` in the sums of rows that cancel `many`, as orthonormal rows."""
    # A row that alone has some group is in no such sum, and most rows are like that.
    while (is_alone := many[:, np.count_nonzero(many, axis=0) == 1].any(axis=1)).any():
        many, few = many[~is_alone], few[~is_alone]
    weights, sizes, _ = np.linalg.svd(many[:, many.any(axis=0)])
    left = weights[:, int((sizes > _ROUNDING).sum()) :].T @ few
    _, sizes, rows = np.linalg.svd(left, full_matrices=False)
    return np.asarray(rows[sizes > _ROUNDING])
