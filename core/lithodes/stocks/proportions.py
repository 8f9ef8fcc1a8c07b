"""Checks that proportions add up, where a table may hold either counts or proportions."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Protocol, cast

from lithodes.errors import InputError
from lithodes.kinds.validation import Row

_LEAST_SLACK, _MOST_SLACK = 0.01, 0.05


class _Composition(Protocol):
    series: str
    year: int
    sample: int
    sample_size: float
    by_size: tuple[float, ...]

    def fault(self, field: str, problem: str) -> InputError: ...


def adds_up(values: Sequence[float], whole: float = 1.0) -> bool:
    """Whether they make the whole, to within what rounding them for print could have cost."""
    decimals = next((at for at in range(5) if all(round(one, at) == one for one in values)), 5)
    slack = min(max(len(values) * 0.5 * 10**-decimals / whole, _LEAST_SLACK), _MOST_SLACK)
    return abs(math.fsum(values) / whole - 1) <= slack + 1e-12


def _are_proportions(values: Sequence[float], usually: bool) -> bool:
    """Counts may be weighted, so fractions alone do not make proportions."""
    if all(one.is_integer() for one in values):
        return False
    # Among years of proportions, a lost decimal point must not pass for a count.
    mostly_small = 2 * sum(0 < one < 1 for one in values) >= sum(one > 0 for one in values)
    return max(values) <= 1 or (usually and mostly_small)


def uneven_samples(rows: Sequence[Row]) -> Iterator[InputError]:
    """A fault for each size composition whose joined rows are proportions that do not add up."""
    if not rows or not hasattr(rows[0], "sample_size") or not hasattr(rows[0], "by_size"):
        return
    by_series: dict[str, dict[tuple[int, int], list[_Composition]]] = defaultdict(dict)
    for row in cast(Sequence[_Composition], rows):
        by_series[row.series].setdefault((row.year, row.sample), []).append(row)
    for samples in by_series.values():
        joined = [[one for row in sample for one in row.by_size] for sample in samples.values()]
        even = [adds_up(values) for values in joined]
        usually = 2 * sum(even) >= len(even)
        for sample, values, is_even in zip(samples.values(), joined, even, strict=True):
            if is_even or not _are_proportions(values, usually):
                continue
            size = sum(row.sample_size for row in sample)
            if not (size and adds_up(values, size)):
                rows_of = f"the {len(sample)} joined rows of " if len(sample) > 1 else ""
                problem = (
                    f"the proportions of {rows_of}{sample[0].series} in {sample[0].year} "
                    f"add up to {sum(values):.4g}, not to 1"
                )
                yield sample[0].fault("size classes", problem)
