"""Catches, each row with its year's handling mortality."""

import math
from typing import Any

from lithodes.gmacs.convert.series import COMPONENTS, MEASURES
from lithodes.gmacs.data_file import CATCH
from lithodes.gmacs.export.context import Export, code_of
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.versions import Layout
from lithodes.maths import HALF_LOG_TWO_PI
from lithodes.stocks.length_based.fleets import CatchSeries
from lithodes.stocks.length_based.lookups import by_series
from lithodes.stocks.length_based.tables import CatchRow, HandlingRow

_CONSTANT = "not data: one empty row before the first year, which adds a constant to the objective"


def handling_mortality(work: Export) -> dict[tuple[str, int], float]:
    """By fleet and year."""
    fleets, years = work.settings.fleets.items(), work.settings.years
    usual = {(name, year): fleet.handling_mortality for name, fleet in fleets for year in years}
    return usual | {(r.fleet, r.year): r.handling_mortality for r in work.stock.rows(HandlingRow)}


def require_lognormal(work: Export, series: CatchSeries, path: str) -> None:
    if series.likelihood.name == "lognormal":
        work.only(series.likelihood, f"{path}.likelihood", "two_pi")
    else:
        work.refuse(f"{path}.likelihood", f"GMACS has only lognormal, not {series.likelihood.name}")


def write_catches(work: Export, text: Text, constant: float) -> dict[str, float]:
    """Gives each frame's emphasis. `constant` is to be added to GMACS's objective."""
    handling = handling_mortality(work)
    frames: dict[str, list[dict[str, Any]]] = {}
    emphases = {}
    for name, rows in by_series(work.stock.rows(CatchRow)).items():
        series, path = work.settings.catch[name], f"catch.{name}"
        require_lognormal(work, series, path)
        emphases[path] = series.weight
        frames[path] = [
            {
                **work.where(row),
                "observed": row.observed or 0.0,
                "cv": row.cv or 1.0,
                "type": code_of(row.component, COMPONENTS),
                "units": code_of(row.measure, MEASURES),
                "multiplier": 1,
                "effort": row.effort or 0.0,
                "discard mortality": handling[row.fleet, row.year],
            }
            for row in rows
        ]
    if frames and constant:
        # GMACS skips such a row, but for the constant of its likelihood, whose sign the CV sets.
        cv = 1.0 if constant > 0 else 0.1
        empty = {"year": work.first_year - 1, "observed": 0, "effort": 0, "cv": cv}
        frames[_CONSTANT] = [next(iter(frames.values()))[0] | empty]
        emphases[_CONSTANT] = constant / (HALF_LOG_TWO_PI + 0.5 * math.log(math.log1p(cv * cv)))
    text.heading("Catch")
    text.comment(f"Types: {COMPONENTS}. Units: {MEASURES}. Sex 0 is both.")
    text.line([0], "format, with codes in every row")
    if work.layout.since(Layout.EFFORT_OPTION):
        text.line([0], "effort option")
    text.line([len(frames)], "number of frames")
    text.line(map(len, frames.values()), "rows in each")
    for name, frame in frames.items():
        text.comment(name)
        text.table(CATCH, frame)
    return emphases
