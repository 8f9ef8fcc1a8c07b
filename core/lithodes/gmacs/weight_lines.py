"""New weights of size compositions, as the lines that an author puts in a control file."""

import math
from collections.abc import Mapping
from typing import Any

from lithodes.stocks.length_based.lookups import composition_samples
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.settings_file import SETTINGS_FILE


def weight_lines(stock: LengthBasedStock, changes: Mapping[str, Mapping[str, Any]]) -> str:
    """From the settings to replace in some series. Empty unless the stock is a GMACS folder.

    The control file has a column for each matrix of data, so a joined series has several.
    """
    settings = stock.settings
    if stock.place.file.endswith(SETTINGS_FILE) or not settings.units.unchecked:
        return ""
    columns = [name for name, samples in composition_samples(stock).items() for _ in samples[0]]
    factors = (
        changes.get(name, {}).get(
            "sample_size_factor", settings.compositions[name].sample_size_factor
        )
        for name in columns
    )
    lines = [
        f"# Columns: {' '.join(columns)}",
        f"{' '.join(f'{one:.10g}' for one in factors)} # Lambda for effective sample size",
    ]
    for name, changed in changes.items():
        if "likelihood" in changed:
            own = ", ".join(str(at) for at, one in enumerate(columns, start=1) if one == name)
            theta = changed["likelihood"]["log_theta"]
            lower, upper = map(math.exp, theta["bounds"])
            # GMACS transforms a bounded parameter, so it cannot start on a bound.
            start = min(max(math.exp(theta["start"]), 1.01 * lower), upper / 1.01)
            lines += [
                f"# {name}: type of likelihood 6 in column {own}, and this line among the "
                "effective sample size parameters",
                f"{start:.10g} {lower:.10g} {upper:.10g} 0 {lower:.10g} {upper:.10g} 4",
            ]
    return "".join(f"{line}\n" for line in lines)
