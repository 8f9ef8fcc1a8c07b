"""Indices, with their catchability and extra CV."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from lithodes.gmacs.control_file import Scalar
from lithodes.gmacs.convert import changes
from lithodes.gmacs.convert.context import Conversion, Table, logged, unique_names
from lithodes.gmacs.convert.series import (
    MATURITIES,
    MEASURES,
    add_series,
    is_fitted,
    series_name,
    unless_one,
    where,
)
from lithodes.gmacs.parameter_lines import Line
from lithodes.gmacs.tokens import Cells
from lithodes.maths import HALF_LOG_TWO_PI

INDEX_TYPES = {1: "total", 2: "retained"}


def indices(work: Conversion) -> Table:
    frames, names = _frames(work), index_names(work)
    # From 2.20.29 a row's last column chooses its series, and its first only its extra CV.
    borrows = any(row["series"] != at for at, rows in enumerate(frames, start=1) for row in rows)
    catchabilities = _scalars(work, "catchability", work.control.catchability, names)
    extra_cvs = _scalars(
        work, "extra_cv", work.control.extra_cv, [None] * len(names) if borrows else names
    )
    series = {}
    for at, (name, frame) in enumerate(zip(names, frames, strict=True)):
        controls = work.control.catchability[at].controls
        if controls["analytic"]:
            raise controls["analytic"].unsupported(
                "analytic catchability, on which GMACS itself stops"
            )
        if name is None:
            continue
        component = work.data.index_types[at].means(INDEX_TYPES)
        rows = [(row["year"], _index_row(work, row) | {"component": component}) for row in frame]
        controls["lambda"].positive()
        series[name] = {
            **add_series(work, "indices", name, rows),
            **unless_one("weight", controls["emphasis"]),
            **unless_one("precision", controls["lambda"]),
            "likelihood": {"type": "lognormal", "two_pi": False},
            "catchability": catchabilities[at],
            "extra_cv": _borrowed(work, frame, at, extra_cvs) if borrows else extra_cvs[at],
        }
        if work.size.maturities == 2 and any(row["timing"] > 0 for row in frame):
            series[name]["as_if_mature"] = True
            work.note("As in GMACS, immature crab die as mature ones do until an index sees them.")
    return series


def _frames(work: Conversion) -> list[list[Cells]]:
    frames: list[list[Cells]] = [[] for _ in work.data.index_types]
    for row in work.data.indices:
        if is_fitted(work, row, "Index values"):
            frames[row.get("id", row["series"]).whole(1, len(frames)) - 1].append(row)
    return frames


def index_names(work: Conversion) -> list[str | None]:
    """An index with no rows in the model's years has none."""
    frames = _frames(work)
    names = iter(unique_names(series_name(work, frame) for frame in frames if frame))
    return [next(names) if frame else None for frame in frames]


def _scalars(
    work: Conversion, setting: str, scalars: list[Scalar], owners: Sequence[str | None]
) -> list[Table]:
    """The setting of each index. One that has no owner stands among the stock's `parameters`."""
    found, paths = [], []
    for at, (scalar, owner) in enumerate(zip(scalars, owners, strict=True)):
        key = f"{setting}_{at + 1}"
        paths.append(f"indices.{owner}.{setting}" if owner else f"parameters.{key}")
        if scalar.line is None:
            table = {"same_as": paths[int(scalar.controls["mirror"]) - 1]}
        elif setting == "extra_cv":
            table = _extra_cv(work, scalar.line, work.control.catchability[at], paths[-1])
        else:
            table = changes.parameter(work, scalar.line, paths[-1], changes.RATE)
        if owner is None:
            work.unused[key] = table
        found.append(table if owner else {"same_as": paths[-1]})
    return found


def _borrowed(work: Conversion, frame: list[Cells], own: int, extra_cvs: list[Table]) -> Table:
    lenders: dict[int, int] = {}
    for row in frame:
        lender = row["series"].whole(1) - 1
        if lender >= len(extra_cvs):
            lender = own
            work.note("Rows that name an extra CV beyond the last have their own index's.")
        if lenders.setdefault(int(row["year"]), lender) != lender:
            raise row["series"].unsupported("two extra CVs for one index in one year")
    runs = [(at, list(years)) for at, years in groupby(sorted(lenders), lenders.__getitem__)]
    if len(runs) == 1:
        return extra_cvs[runs[0][0]]
    blocks = [{"years": [years[0], years[-1]], **extra_cvs[at]} for at, years in runs]
    return {"start": 0.0, "fixed": True, "blocks": blocks}


def _index_row(work: Conversion, row: Cells) -> Table:
    if len(work.sexes) == 2 and not row["sex"]:
        raise row["sex"].unsupported("an index of both sexes together, which GMACS miscounts")
    if work.size.maturities == 1:
        row["maturity"].whole(0, 1)
    return {
        **where(work, row),
        "maturity": row["maturity"].means(MATURITIES),
        "measure": row["units"].means(MEASURES),
        "timing": max(float(row["timing"]), 0.0),
        "observed": row["observed"].positive(),
        "cv": row["cv"].positive(),
    }


def _extra_cv(work: Conversion, line: Line, catchability: Scalar, path: str) -> Table:
    as_used = replace(
        line,
        # GMACS takes the spread of the deviations from the catchability's controls.
        variation=line.variation
        | {"random walk sigma": catchability.controls["random walk sigma"]},
        slopes=[(series, power, logged(work, slope)) for series, power, slope in line.slopes],
    )
    table = changes.parameter(work, as_used, path, changes.EXTRA_CV)
    slopes = [slope for link in table.get("links", ()) for slope in link["slopes"]]
    lines = [line, *(block for _, block in line.blocks), *(one for *_, one in line.slopes)]
    # Only for these does GMACS take the width of a uniform prior from the bounds.
    count = sum(one.line is not None for one in work.control.extra_cv)
    first_lines = [f"log_add_cv[{at + 1}]" for at in range(count)]
    for number in (table, *table.get("blocks", ()), *slopes):
        if number.get("prior", "uniform") != "uniform":
            _count_at_zero(work, number.pop("prior"))
        elif "prior" in number and number["gmacs"] not in first_lines:
            del number["prior"]
            own = next(one.cells for one in lines if one.gmacs_name == number["gmacs"])
            width = math.log(max(own["prior 2"] - own["prior 1"], 1e-300))
            work.add_constant("priors", width, "GMACS takes this uniform prior's own two numbers")
    return table


def _count_at_zero(work: Conversion, prior: Table) -> None:
    work.note(
        "A prior on an extra CV is left out: GMACS evaluates it at zero, so it has no effect."
    )
    if prior["type"] == "normal":
        score = prior["mean"] / prior["sd"]
        at_zero = HALF_LOG_TWO_PI + math.log(prior["sd"]) + 0.5 * score * score
        work.add_constant(
            "priors", at_zero, "GMACS counts a normal prior on an extra CV as a constant"
        )
