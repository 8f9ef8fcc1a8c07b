"""Checks that proportions add up, where a table may hold either counts or proportions."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple, Protocol, cast

from lithodes.errors import FRAME, InputError, Place
from lithodes.files.folder import is_table
from lithodes.kinds.validation import Row
from lithodes.results import Case, Finding, about_cases
from lithodes.spelling import so_many

_LEAST_SLACK, _MOST_SLACK = 0.01, 0.05
_LEAST_FOR_A_HABIT = 3
_MOST_IN_ACCEPTED_MODELS = 0.1


class _Composition(Protocol):
    place: Place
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


class Uneven(NamedTuple):
    """A sample whose joined rows are proportions that do not add up."""

    rows: list[_Composition]
    total: float
    is_habit: bool
    """Most of its series are so, as when each sex is a share of both."""

    @property
    def case(self) -> Case:
        series, year = self.rows[0].series, self.rows[0].year
        return Case(f"{series} in {year} ({self.total:.4g})", "compositions", series, year)

    @property
    def fault(self) -> InputError:
        first, count = self.rows[0], len(self.rows)
        rows_of = f"the {count} joined rows of " if count > 1 else ""
        problem = (
            f"the proportions of {rows_of}{first.series} in {first.year} "
            f"add up to {self.total:.4g}, not to 1"
        )
        return first.fault("size classes", problem)


def uneven_samples(rows: Sequence[Row]) -> Iterator[Uneven]:
    if not rows or not hasattr(rows[0], "sample_size") or not hasattr(rows[0], "by_size"):
        return
    by_series: dict[str, dict[tuple[int, int], list[_Composition]]] = defaultdict(dict)
    for row in cast(Sequence[_Composition], rows):
        by_series[row.series].setdefault((row.year, row.sample), []).append(row)
    for samples in by_series.values():
        joined = [[one for row in sample for one in row.by_size] for sample in samples.values()]
        even = [adds_up(values) for values in joined]
        usually = 2 * sum(even) >= len(even)
        is_habit = not usually and len(even) >= _LEAST_FOR_A_HABIT
        for sample, values, is_even in zip(samples.values(), joined, even, strict=True):
            if is_even or not _are_proportions(values, usually):
                continue
            size = sum(row.sample_size for row in sample)
            if not (size and adds_up(values, size)):
                yield Uneven(sample, math.fsum(values), is_habit)


def about_proportions(rows: Sequence[Row], may_be_uneven: bool) -> list[Finding]:
    """Raises at the first uneven sample, unless such samples may be rescaled."""
    uneven = list(uneven_samples(rows))
    if uneven and not may_be_uneven:
        raise uneven[0].fault
    odd = [one for one in uneven if not one.is_habit]
    # A GMACS file is taken as GMACS takes it. A table has been open to editing.
    spoiled = [
        one.case
        for one in odd
        if abs(one.total - 1) > _MOST_IN_ACCEPTED_MODELS
        and (is_table(file := PurePath(one.rows[0].place.file).name) or file.endswith(FRAME))
    ]
    lead = "These proportions are far from adding up to 1, unlike the rest of their series"
    if spoiled:
        return about_cases("spoiled_sample", "serious", lead, spoiled)
    samples = so_many(len(uneven), "sample")
    lead = f"As in GMACS, proportions that do not add up to 1 are rescaled ({samples})"
    is_far = any(abs(one.total - 1) > _MOST_IN_ACCEPTED_MODELS for one in odd)
    cases = (one.case for one in (*odd, *uneven))
    return about_cases("samples_rescaled", "doubt" if is_far else "note", lead, cases)
