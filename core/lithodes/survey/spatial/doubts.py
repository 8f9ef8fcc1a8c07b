"""What can make a spatio-temporal index wrong although its fit converged."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from lithodes.kinds.cpue.covariates import Floats
from lithodes.results import Case, Finding, Severity, about_cases
from lithodes.survey.spatial.results import SpatialYear

_LONGITUDE = re.compile("(^|_)lon(g|gitude)?($|_)")
_FAR_SHARE = 0.25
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
    is_far = KDTree(places).query(cells, distance_upper_bound=reach)[0] > reach
    if (share := areas[is_far].sum() / areas.sum()) > _FAR_SHARE:
        message = (
            f"{share:.0%} of the grid is beyond the fields' range from any row, so the index takes "
            "it to be average. Check that the grid and the rows have one unit and projection."
        )
        severity: Severity = "serious" if share > 1 - _FAR_SHARE else "doubt"
        yield Finding("grid_beyond_records", severity, message, "grid")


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
