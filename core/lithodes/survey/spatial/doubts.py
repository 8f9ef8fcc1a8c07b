"""What can make a spatio-temporal index wrong although its fit converged."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from lithodes.kinds.cpue.covariates import Floats, Mask
from lithodes.results import Case, Finding, Severity, about_cases
from lithodes.survey.spatial.results import SpatialYear

_LONGITUDE = re.compile("(^|_)lon(g|gitude)?($|_)")
_FAR_SHARE = 0.25
_MOSTLY, _NEARLY_ALL, _MORE_IF_SWAPPED = 0.5, 0.9, 0.1
_LARGE_CORRECTION, _UNKNOWN_SE = 0.5, 1.0


def about_degrees(x: str, places: Floats) -> Iterator[Finding]:
    longitudes = places[:, 0]
    if _LONGITUDE.search(x) and np.abs(longitudes).max() <= 360:
        is_torn = np.ptp(longitudes) > 180
        message = (
            f"{x} looks to be in degrees, which are shorter from east to west than from north to "
            f"south{', and it jumps at 180 degrees' if is_torn else ''}. Project the places to km."
        )
        yield Finding("places_in_degrees", "serious" if is_torn else "doubt", message)


def about_coverage(places: Floats, cells: Floats, areas: Floats, reach: float) -> Iterator[Finding]:
    """`reach` is the distance beyond which a row tells next to nothing of a cell."""
    covered, if_swapped = _shares_on_grid(cells, places, places[:, ::-1])
    if if_swapped > max(_NEARLY_ALL, covered + _MORE_IF_SWAPPED):
        message = (
            f"The grid covers {covered:.0%} of the rows, and would cover {if_swapped:.0%} with x "
            "and y the other way round. Check whether the grid or the rows have them swapped."
        )
        yield Finding("grid_beyond_records", "serious", message, "grid")
        return
    is_far = KDTree(places).query(cells, distance_upper_bound=reach)[0] > reach
    far, outside = (np.average(one, weights=areas) for one in (is_far, _is_outside(places, cells)))
    if far > _FAR_SHARE or outside > _MOSTLY:
        where = "outside the ground that the rows span"
        where = "beyond the fields' range from any row" if far >= outside else where
        message = (
            f"{max(far, outside):.0%} of the grid is {where}, so its density there is a guess. "
            "Check that the grid and the rows have one unit and projection."
        )
        severity: Severity = "serious" if max(far, outside) > 1 - _FAR_SHARE else "doubt"
        yield Finding("grid_beyond_records", severity, message, "grid")


def _shares_on_grid(cells: Floats, *places: Floats) -> list[float]:
    """For each set of places, the share that lie within a cell's width of some cell."""
    tree = KDTree(distinct := np.unique(cells, axis=0))
    # The third neighbour lies across the longer side of an oblong cell.
    width = np.median(tree.query(distinct, k=[min(4, len(distinct))])[0])
    return [float(np.mean(tree.query(one)[0] <= width)) for one in places]


def _is_outside(places: Floats, cells: Floats) -> Mask:
    """Of the places' convex hull. QJ lets there be one where they all lie along a line."""
    is_outside, middle = np.zeros(len(cells), dtype=bool), places.mean(axis=0)
    for *normal, offset in ConvexHull(places - middle, qhull_options="QJ").equations:
        is_outside |= (cells - middle) @ normal + offset > 0
    return is_outside


def about_index(index: Sequence[SpatialYear]) -> Iterator[Finding]:
    lead = "The rows hardly determine the index, whose SE is over 1 on the log scale, in"
    unknown = (one.year for one in index if not one.se < _UNKNOWN_SE)
    yield from about_cases("index_undetermined", "serious", lead, _cases(unknown))
    lead = "The correction for bias is over a half, and so is itself uncertain, in"
    large = (
        one.year for one in index if abs(one.bias_corrected / one.value - 1) > _LARGE_CORRECTION
    )
    yield from about_cases("large_bias_correction", "doubt", lead, _cases(large))


def _cases(years: Iterable[int]) -> list[Case]:
    return [Case(str(year), year=year) for year in years]
