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
    # What is left of the small groups, in the sums that cancel all of the others.
    weights, sizes, _ = np.linalg.svd(counts[:, ~is_few])
    left = weights[:, int((sizes > _ROUNDING).sum()) :].T @ counts[:, is_few]
    if not (rank := _rank(left)):
        return False
    named = sorted(set[str]().union(*few))
    suspects = map(set, combinations(named, min(LEAST_VESSELS - 1, len(named))))
    return any(_rank(left[:, [not one <= pair for one in few]]) < rank for pair in suspects)


def _rank(matrix: np.ndarray) -> int:
    return int(np.linalg.matrix_rank(matrix, tol=_ROUNDING)) if matrix.size else 0
