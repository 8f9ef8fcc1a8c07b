"""Size compositions against the rest of their series."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from lithodes.maths import Array
from lithodes.results import Finding
from lithodes.stocks.length_based.lookups import at_size, composition_samples
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CompositionRow
from lithodes.stocks.slips.history import outliers
from lithodes.stocks.slips.series import about

_LEAST_SAMPLES = 5
_SAMPLE_SIZE_TIMES = 4.0
# As shares of a sample's crab that would have to move to another class.
_LEAST_DISTANCE, _TIMES_USUAL_DISTANCE = 0.12, 2.5
_NEARLY_ALWAYS = 0.8
_FIRST_LEGAL_OVER_NEXT = 0.3
_LARGEST_FACTOR = 4.0
_ADVICE = "Check that the columns are not shifted by one class."


def _shares(sample: list[CompositionRow]) -> Array:
    crab = np.array([row.by_size for row in sample]).ravel()
    shares: Array = crab / crab.sum()
    return shares


def unlike_samples(stock: LengthBasedStock) -> Iterator[Finding]:
    last = stock.settings.years[-1]
    for samples in composition_samples(stock).values():
        if len(samples) < _LEAST_SAMPLES:
            continue
        sizes = [sum(row.sample_size for row in sample) for sample in samples]
        # Of a year's several samples, the largest stands for it.
        largest = {samples[at][0].year: at for at in np.argsort(sizes, kind="stable").tolist()}
        by_year = {year: sizes[at] for year, at in largest.items()}
        for one in outliers(by_year, last, _SAMPLE_SIZE_TIMES):
            if one.is_above and one.is_record:
                problem = f"the sample size is {one}, so this sample outweighs them."
                yield about(
                    samples[largest[one.year]][0], "sample_size_far_from_series", False, problem
                )
        shares = np.array(list(map(_shares, samples)))
        distances = np.abs(shares[:, None] - shares).sum(axis=2) / 2 + np.eye(len(shares))
        nearest = distances.min(axis=1).tolist()
        limit = max(_LEAST_DISTANCE, _TIMES_USUAL_DISTANCE * median(nearest))
        for sample, size, distance in zip(samples, sizes, nearest, strict=True):
            is_weighty = size >= median(sizes) / 2 and sample[0].year >= last
            if is_weighty and distance > limit:
                problem = (
                    f"the sizes differ from every other year's by {distance:.0%} of the crab or "
                    f"more, where {median(nearest):.0%} is usual. Check for shifted columns."
                )
                yield about(sample[0], "sizes_unlike_series", False, problem)


def shifted_classes(stock: LengthBasedStock) -> Iterator[Finding]:
    """Columns that were moved along by one leave an end class empty, beside a full one."""
    sizes, last = stock.settings.sizes, stock.settings.years[-1]
    for series, samples in composition_samples(stock).items():
        if len(samples) < _LEAST_SAMPLES or len(sizes) < 2:
            continue
        crab = np.array([_shares(one).reshape(len(one), -1).sum(axis=0) for one in samples])
        is_retained = samples[0][0].component == "retained"
        for end, beside in ((-1, -2),) if is_retained else ((0, 1), (-1, -2)):
            is_empty, where = crab[:, end] == 0, f"in the class from {sizes.lower[end]:g}"
            row = samples[is_empty.argmax()][0]
            if is_empty.all() and np.mean(crab[:, beside] > 0) > _NEARLY_ALWAYS:
                message = (
                    f"compositions.{series} never has a crab {where}, and nearly always has some "
                    f"in the next. {_ADVICE}"
                )
                yield Finding("sizes_shifted", "doubt", message, CompositionRow.table, series)
            elif is_empty.sum() == 1 and row.year >= last and crab[is_empty.argmax(), beside]:
                problem = f"no crab is {where}, which has some in every other year. {_ADVICE}"
                yield about(row, "sizes_shifted", False, problem)
        if is_retained:
            yield from _against_the_legal_size(stock, series, crab.mean(axis=0))


def _against_the_legal_size(stock: LengthBasedStock, series: str, crab: Array) -> Iterator[Finding]:
    legal, mature = (at_size(stock, "male", column) for column in ("legal", "mature"))
    first = int(np.argmax(legal > 0.5))
    # Some GMACS models give the mature share for both, and then the legal size is not known.
    if (legal == mature).all() or not 0 < first < len(crab) - 1:
        return
    size = f"{stock.settings.sizes.lower[first]:g}"
    if crab[first] < _FIRST_LEGAL_OVER_NEXT * crab[first + 1]:
        problem = f"has few crab in the first legal class, from {size}, and many in the next"
    elif crab[first - 1] * (1 - legal[first - 1]) > crab[first]:
        problem = f"has more crab just under the legal size of {size} than just over it"
    else:
        return
    message = f"compositions.{series} {problem}. {_ADVICE}"
    yield Finding("sizes_shifted", "doubt", message, CompositionRow.table, series)


def inflated_samples(stock: LengthBasedStock) -> Iterator[Finding]:
    for series, settings in stock.settings.compositions.items():
        if (factor := settings.sample_size_factor * settings.weight) > _LARGEST_FACTOR:
            message = (
                f"compositions.{series} counts each sample {factor:.3g} times over, by its weight "
                "and sample_size_factor. Reweighting nearly always gives less than one."
            )
            yield Finding("unusual_weight", "doubt", message, CompositionRow.table, series)
