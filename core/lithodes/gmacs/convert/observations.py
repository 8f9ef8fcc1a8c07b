"""Catches, indices, size compositions and tag returns."""

import math
from collections import Counter
from dataclasses import replace

from lithodes.gmacs.control_file import Scalar
from lithodes.gmacs.convert.context import Conversion, Table, unique_names
from lithodes.gmacs.data_file import class_columns
from lithodes.gmacs.parameter_lines import Line
from lithodes.gmacs.tokens import Cell, Cells
from lithodes.maths import HALF_LOG_TWO_PI

_COMPONENTS = {0: "total", 1: "retained", 2: "discarded"}
_MEASURES = {1: "biomass", 2: "numbers"}
_MATURITIES = {0: None, 1: "mature"}
_IGNORED, _DIRICHLET_MULTINOMIAL = 0, 6
_LIKELIHOODS = {
    _IGNORED: ("multinomial", "log_multiplier"),
    1: ("multinomial", "log_multiplier"),
    2: ("robust_normal", "log_multiplier"),
    5: ("dirichlet", "log_multiplier"),
    _DIRICHLET_MULTINOMIAL: ("dirichlet_multinomial", "log_theta"),
}
_DISCARD_OFFSET = 1e-8
_SERIES_COLUMNS = ("fleet", "season", "component", "measure", "maturity", "shell", "timing")


def _where(work: Conversion, row: Cells) -> Table:
    row["sex"].whole(0, 1)
    return {
        "year": int(row["year"]),
        "fleet": work.fleet(row["fleet"]),
        "season": work.season(row["season"]),
    }


def _add_series(work: Conversion, table: str, name: str, rows: list[tuple[Cell, Table]]) -> Table:
    """Add a series' rows to its table. What every row repeats becomes a setting of the series."""
    settings = {}
    for column in _SERIES_COLUMNS:
        values = {cells.get(column) for _, cells in rows}
        if len(values) == 1 and None not in values:
            settings[column] = values.pop()
    for source, cells in rows:
        work.add_row(
            table, source, series=name, **{key: cells[key] for key in cells if key not in settings}
        )
    return settings


def _unless_one(name: str, cell: Cell) -> Table:
    return {} if cell == 1 else {name: cell.not_negative()}


def _is_fitted(work: Conversion, row: Cells, what: str) -> bool:
    """GMACS fits the model's years and the opening season of the next, and skips other rows."""
    year = int(row["year"])
    if year in work.size.years or (year == work.size.last_year + 1 and row["season"] == 1):
        return True
    work.note(f"{what} outside the model's years are left out, as they are in GMACS.")
    return False


def catches(work: Conversion) -> Table:
    frames = [
        (frame, weight)
        for frame, weight in zip(work.data.catches, work.control.catch_weights, strict=True)
        if frame
    ]
    names = unique_names(
        f"{work.fleet(frame[0]['fleet'])}_{frame[0]['type'].means(_COMPONENTS)}"
        for frame, _ in frames
    )
    series = {}
    for name, (frame, weight) in zip(names, frames, strict=True):
        rows = []
        for row in frame:
            cv = row["cv"].positive()
            observed = row["observed"].not_negative() * row["multiplier"].not_negative()
            in_model = row["year"] in work.size.years
            if not in_model or not observed:
                constant = weight * (
                    HALF_LOG_TWO_PI + 0.5 * math.log(max(math.log1p(cv * cv), 1e-300))
                )
                reason = "GMACS skips catches that are zero or out of range, bar their constant"
                work.add_constant("catch", constant, reason)
            if not in_model:
                continue
            if not observed and row["effort"] > 0:
                raise row["effort"].unsupported("F from effort in a year with no catch")
            kind = {
                "component": row["type"].means(_COMPONENTS),
                "measure": row["units"].means(_MEASURES),
            }
            rows.append(
                (row["year"], {**_where(work, row), **kind, "observed": observed or None, "cv": cv})
            )
        if rows:
            series[name] = _add_series(work, "catch", name, rows) | _unless_one("weight", weight)
    return series


def indices(work: Conversion) -> Table:
    frames: list[list[Cells]] = [[] for _ in work.data.index_types]
    for row in work.data.indices:
        if _is_fitted(work, row, "Index values"):
            frames[row["series"].whole(1, len(frames)) - 1].append(row)
    for frame, index_type in zip(frames, work.data.index_types, strict=True):
        if not frame:
            raise index_type.unsupported("an index series with no rows in the model's years")
    names = unique_names(work.fleet(frame[0]["fleet"]) for frame in frames)
    series = {}
    for at, (name, frame) in enumerate(zip(names, frames, strict=True)):
        component = work.data.index_types[at].means({1: "total", 2: "retained"})
        rows = [(row["year"], _index_row(work, row) | {"component": component}) for row in frame]
        catchability, extra_cv = work.control.catchability[at], work.control.extra_cv[at]
        controls = catchability.controls
        if controls["analytic"]:
            raise controls["analytic"].unsupported(
                "analytic catchability, on which GMACS itself stops"
            )
        controls["lambda"].positive()
        series[name] = {
            **_add_series(work, "indices", name, rows),
            **_unless_one("weight", controls["emphasis"]),
            **_unless_one("precision", controls["lambda"]),
            "likelihood": {"type": "lognormal", "two_pi": False},
            "catchability": work.parameter(catchability.line)
            if catchability.line
            else _mirror(catchability, names, "catchability"),
            "extra_cv": _extra_cv(work, extra_cv.line)
            if extra_cv.line
            else _mirror(extra_cv, names, "extra_cv"),
        }
    return series


def _index_row(work: Conversion, row: Cells) -> Table:
    return {
        **_where(work, row),
        "maturity": row["maturity"].means(_MATURITIES),
        "measure": row["units"].means(_MEASURES),
        "timing": max(float(row["timing"]), 0.0),
        "observed": row["observed"].positive(),
        "cv": row["cv"].positive(),
    }


def _mirror(scalar: Scalar, names: list[str], setting: str) -> Table:
    return {"same_as": f"indices.{names[int(scalar.controls['mirror']) - 1]}.{setting}"}


def _extra_cv(work: Conversion, line: Line) -> Table:
    if line.blocks:
        raise line.variation["block group"].unsupported("blocks on the extra CV")
    table = work.parameter(line, "log")
    prior = table.get("prior", "uniform")
    if prior != "uniform":
        del table["prior"]
        work.note(
            "A prior on an extra CV is left out: GMACS evaluates it at zero, so it has no effect."
        )
        if prior["type"] == "normal":
            at_zero = (
                HALF_LOG_TWO_PI + math.log(prior["sd"]) + 0.5 * (prior["mean"] / prior["sd"]) ** 2
            )
            work.add_constant(
                "priors", at_zero, "GMACS counts a normal prior on an extra CV as a constant"
            )
    return table


def compositions(work: Conversion) -> Table:
    controls = work.control.compositions
    joined: list[list[int]] = [[] for _ in work.control.sample_sizes]
    for at, own in enumerate(controls):
        parts = joined[int(own["aggregator"]) - 1]
        if parts and parts[-1] != at - 1:
            raise own["aggregator"].fault("compositions that are joined must be next to each other")
        parts.append(at)
    if not all(joined):
        raise controls[-1]["aggregator"].fault("the codes must run from 1 with none left out")
    firsts = [work.data.compositions[parts[0]][0] for parts in joined]
    names = unique_names(
        f"{work.fleet(row['fleet'])}_{row['type'].means(_COMPONENTS)}" for row in firsts
    )
    series = {}
    for name, parts, line in zip(names, joined, work.control.sample_sizes, strict=True):
        rows = _composition_rows(work, [work.data.compositions[at] for at in parts])
        settings = _composition_settings(work, [controls[at] for at in parts], line)
        if any(cells["component"] == "discarded" for _, cells in rows):
            settings["discard_offset"] = _DISCARD_OFFSET
        if rows:
            series[name] = _add_series(work, "compositions", name, rows) | settings
    return series


def _composition_rows(work: Conversion, frames: list[list[Cells]]) -> list[tuple[Cell, Table]]:
    for frame in frames:
        if [row["year"] for row in frame] != [row["year"] for row in frames[0]]:
            raise frame[0]["year"].fault("compositions that are joined must have the same years")
    rows = []
    seen: Counter[float] = Counter()
    for sample in zip(*frames, strict=True):
        year = sample[0]["year"]
        if year < work.size.first_year:
            raise year.unsupported("size compositions from before the first year")
        if not _is_fitted(work, sample[0], "Size compositions"):
            continue
        seen[year] += 1
        for row, values in zip(sample, _joined_values(work, sample), strict=True):
            shells = {0: None, 1: "new", 2: "old"} if work.size.shells == 2 else {0: None, 1: None}
            cells = {
                **_where(work, row),
                "sample": seen[year] if seen[year] > 1 else None,
                "shell": row["shell"].means(shells),
                "component": row["type"].means(_COMPONENTS),
                "sample_size": row["sample size"].not_negative(),
            }
            by_size = {
                f"{size:.10g}": value
                for size, value in zip(work.sizes.breaks, values, strict=False)
            }
            rows.append((row["year"], cells | by_size))
    return rows


def _joined_values(work: Conversion, sample: tuple[Cells, ...]) -> list[list[float]]:
    """The rows of one sample, scaled against each other as this version of GMACS does."""
    version, classes = work.model.version, len(work.sizes)
    values, scales = [], []
    for row in sample:
        if f"class {classes}" not in row or f"class {classes + 1}" in row:
            raise row["year"].fault(
                f"this composition should have the model's {classes} size classes"
            )
        values.append([row[column].not_negative() for column in class_columns(classes)])
        if not any(values[-1]):
            raise row["class 1"].fault("every size class of this row is zero")
        scale = row["sample size"] if version.weighs_joined_rows else 1.0
        scales.append(scale / sum(values[-1]) if version.normalizes_joined_rows else scale)
    if len(set(scales)) == 1:
        return values
    work.note("The rows of joined compositions are rescaled by their sample sizes, as in GMACS.")
    return [[scale * value for value in row] for scale, row in zip(scales, values, strict=True)]


def _composition_settings(work: Conversion, parts: list[Cells], line: Line) -> Table:
    # Where joined parts disagree on their weights, GMACS keeps the last part's.
    controls = parts[-1]
    for row in (
        "likelihood",
        "tail compression",
        "tail share",
        "prediction",
        "survey for catchability",
    ):
        if row in controls and len({part[row] for part in parts}) > 1:
            raise controls[row].unsupported("joining compositions that differ in this setting")
    likelihood = controls["likelihood"]
    if likelihood in (3, 4):
        raise likelihood.unsupported(
            "logistic normal or multivariate-t compositions; nor does GMACS"
        )
    if likelihood == _DIRICHLET_MULTINOMIAL and not work.model.version.has_dirichlet_multinomial:
        raise likelihood.fault(f"GMACS {work.model.version} has no Dirichlet-multinomial")
    name, parameter = likelihood.means(_LIKELIHOODS)
    table: Table = {"taken": controls["prediction"].means({1: "during_season", 2: "at_start"})}
    if controls["tail compression"].whole(0, 1):
        if "tail share" not in controls:
            raise controls["tail compression"].unsupported("the tail compression of GMACS 2.20.14")
        table["tail_compression"] = controls["tail share"].not_negative()
    controls["lambda"].positive()
    return {
        **table,
        **_unless_one("sample_size_factor", controls["lambda"]),
        **(
            {"weight": 0.0}
            if likelihood == _IGNORED
            else _unless_one("weight", controls["emphasis"])
        ),
        "likelihood": {"type": name, parameter: work.parameter(_logged(work, line))},
    }


def _logged(work: Conversion, line: Line) -> Line:
    """GMACS takes the log of every number on this line, the prior's too, before it uses them."""
    columns = ["initial value", "lower bound", "upper bound"]
    if line.cells["prior type"] and work.is_estimated(line.cells["phase"]):
        columns += ["prior 1", "prior 2"]
    cells = (line.cells[column] for column in columns)
    logged = [
        Cell.at(math.log(cell.positive()), cell.place, f"{cell.field} (its log)") for cell in cells
    ]
    return replace(line, cells=line.cells | dict(zip(columns, logged, strict=True)))


def tags(work: Conversion) -> Table:
    kind = work.data.growth_type
    if not kind or not work.data.growth:
        return {}
    if kind in (1, 4):
        raise kind.unsupported(f"molt increment data (growth data type {kind:g})")
    size = work.class_size if kind == 3 else float
    for row in work.data.growth:
        row["sex"].whole(1, 1)
        if row["matrix"] != 1:
            raise row["matrix"].unsupported("tags fitted to a growth matrix other than the first")
        work.add_row(
            "tags",
            row["release"],
            fleet=work.fleet(row["fleet"]),
            year=int(row["year"]),
            release_size=size(row["release"]),
            recapture_size=size(row["recapture"]),
            years_at_liberty=row["years at liberty"].whole(1),
            count=row["count"].whole(0),
        )
    return _unless_one("weight", work.control.tag_weight)
