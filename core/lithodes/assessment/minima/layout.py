"""Which parameters are of one kind, and in which year each acts, as the stock's settings say."""

import re

import numpy as np

from lithodes.engine.model import Model
from lithodes.fitting.search.moves import Moves
from lithodes.kinds.parameters import Block, Deviations
from lithodes.kinds.starts import Declared

# By a parameter's path in stock.toml. The names that users give to fleets and series are skipped.
_KINDS = {
    "recruitment": r"recruitment\.(deviations|sex_ratio)",
    "selectivity": r"fleets\.[^.]+\.(female_)?(selectivity|retention)",
    "natural mortality": r"(fe)?male\.\w*mortality",
    "the sex ratio": r"recruitment\.sex_ratio",
    "growth": r"(fe)?male\.(growth|molt|matur|recruit_sizes)",
    "catchability": r"indices\.",
}
_FISHING = re.compile(r"fleets\.[^.]+\.fishing\.")
_YEAR_OF_DEVIATION = re.compile(r"\[(-?\d+)[^\[]*$")


def moves_for(model: Model) -> Moves:
    space, first_year = model.space, model.stock.settings.years[0]
    estimated = [one for one in space.declared if not one.fixed]

    def matching(pattern: str | re.Pattern[str]) -> np.ndarray:
        return np.array([bool(re.match(pattern, name)) for name in space.names], dtype=bool)

    is_initial = matching(r"initial\.log_numbers")
    years = np.where(is_initial, first_year, [_year(one) for one in estimated])
    is_deviation = [isinstance(one.source, Deviations) for one in estimated]
    groups = {kind: matching(pattern) for kind, pattern in _KINDS.items()}
    return Moves(
        space.lower,
        space.upper,
        # A stock's own starts may be an earlier fit's estimates, which lead back to that fit.
        neutral=np.where(is_deviation, np.clip(0.0, space.lower, space.upper), space.start),
        groups={kind: one for kind, one in groups.items() if one.any() and not one.all()},
        years=years,
        # Each year's F has that year's catch to hold it.
        is_effect=np.isfinite(years) & ~is_initial & ~matching(_FISHING),
        is_level=is_initial,
    )


def _year(declared: Declared) -> float:
    if isinstance(declared.source, Block):
        return declared.source.years[0]
    found = isinstance(declared.source, Deviations) and _YEAR_OF_DEVIATION.search(declared.name)
    return float(found[1]) if found else np.nan
