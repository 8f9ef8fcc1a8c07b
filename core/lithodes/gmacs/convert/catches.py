"""Catches, and effort where the catch is not known."""

import math

from lithodes.gmacs.convert.context import Conversion, Table, unique_names
from lithodes.gmacs.convert.series import (
    COMPONENTS,
    MEASURES,
    add_series,
    series_name,
    unless_one,
    where,
)
from lithodes.gmacs.tokens import Cells
from lithodes.maths import HALF_LOG_TWO_PI


def _observed(row: Cells) -> float:
    return row["observed"].not_negative() * row["multiplier"].not_negative()


def catches(work: Conversion) -> Table:
    frames = [
        (frame, weight)
        for frame, weight in zip(work.data.catches, work.control.catch_weights, strict=True)
        if frame
    ]
    names = unique_names(
        series_name(work, frame, frame[0]["type"].means(COMPONENTS)) for frame, _ in frames
    )
    series = {}
    for name, (frame, weight) in zip(names, frames, strict=True):
        rows = []
        has_gaps = any(not _observed(row) and row["effort"] > 0 for row in frame)
        for row in frame:
            cv = row["cv"].positive()
            observed, effort = _observed(row), float(row["effort"]) if has_gaps else 0.0
            in_model = row["year"] in work.size.years
            if not in_model or not (observed or effort > 0):
                constant = weight * (
                    HALF_LOG_TWO_PI + 0.5 * math.log(max(math.log1p(cv * cv), 1e-300))
                )
                reason = "GMACS skips catches that are zero or out of range, bar their constant"
                work.add_constant("catch", constant, reason)
            if not in_model:
                continue
            kind = {
                "component": row["type"].means(COMPONENTS),
                "measure": row["units"].means(MEASURES),
                "effort": effort if effort > 0 else None,
            }
            rows.append(
                (row["year"], {**where(work, row), **kind, "observed": observed or None, "cv": cv})
            )
        if rows:
            series[name] = add_series(work, "catch", name, rows) | unless_one("weight", weight)
    return series
