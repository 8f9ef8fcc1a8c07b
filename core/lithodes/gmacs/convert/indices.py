"""Indices, with their catchability and extra CV."""

import math
from dataclasses import replace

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


def indices(work: Conversion) -> Table:
    frames = _frames(work)
    names, series = index_names(work), {}
    for at, (name, frame) in enumerate(zip(names, frames, strict=True)):
        component = work.data.index_types[at].means({1: "total", 2: "retained"})
        rows = [(row["year"], _index_row(work, row) | {"component": component}) for row in frame]
        catchability, extra_cv = work.control.catchability[at], work.control.extra_cv[at]
        controls, path = catchability.controls, f"indices.{name}"
        if controls["analytic"]:
            raise controls["analytic"].unsupported(
                "analytic catchability, on which GMACS itself stops"
            )
        controls["lambda"].positive()
        series[name] = {
            **add_series(work, "indices", name, rows),
            **unless_one("weight", controls["emphasis"]),
            **unless_one("precision", controls["lambda"]),
            "likelihood": {"type": "lognormal", "two_pi": False},
            "catchability": changes.parameter(
                work, catchability.line, f"{path}.catchability", changes.RATE
            )
            if catchability.line
            else _mirror(catchability, names, "catchability"),
            "extra_cv": _extra_cv(work, extra_cv.line, catchability, f"{path}.extra_cv")
            if extra_cv.line
            else _mirror(extra_cv, names, "extra_cv"),
        }
        if work.size.maturities == 2 and any(row["timing"] > 0 for row in frame):
            series[name]["as_if_mature"] = True
            work.note("As in GMACS, immature crab die as mature ones do until an index sees them.")
    _borrow_extra_cvs(work, frames, series)
    return series


def _frames(work: Conversion) -> list[list[Cells]]:
    frames: list[list[Cells]] = [[] for _ in work.data.index_types]
    for row in work.data.indices:
        if is_fitted(work, row, "Index values"):
            frames[row.get("id", row["series"]).whole(1, len(frames)) - 1].append(row)
    for frame, index_type in zip(frames, work.data.index_types, strict=True):
        if not frame:
            raise index_type.unsupported("an index series with no rows in the model's years")
    return frames


def index_names(work: Conversion) -> list[str]:
    return unique_names(series_name(work, frame) for frame in _frames(work))


def _borrow_extra_cvs(work: Conversion, frames: list[list[Cells]], series: Table) -> None:
    """From 2.20.29 a row's last column chooses its series, and its first only its extra CV."""
    own = {name: settings["extra_cv"] for name, settings in series.items()}
    names = list(series)
    for at, frame in enumerate(frames):
        first = frame[0]["series"]
        for row in frame:
            if row["series"].whole(1, len(frames)) != first:
                raise row["series"].unsupported("an index whose rows have different extra CVs")
        if first != at + 1:
            lender = names[int(first) - 1]
            if frames[int(first) - 1][0]["series"] != first:
                raise first.unsupported("the extra CV of an index that does not use it itself")
            series[names[at]]["extra_cv"] = {"same_as": f"indices.{lender}.extra_cv"}
            if "start" in own[names[at]] and not own[names[at]].get("fixed"):
                work.unused[f"{names[at]}_extra_cv"] = own[names[at]]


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


def _mirror(scalar: Scalar, names: list[str], setting: str) -> Table:
    return {"same_as": f"indices.{names[int(scalar.controls['mirror']) - 1]}.{setting}"}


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
        at_zero = HALF_LOG_TWO_PI + math.log(prior["sd"]) + 0.5 * (prior["mean"] / prior["sd"]) ** 2
        work.add_constant(
            "priors", at_zero, "GMACS counts a normal prior on an extra CV as a constant"
        )
