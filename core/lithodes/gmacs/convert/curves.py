"""Selectivity and retention."""

from dataclasses import replace

import numpy as np

from lithodes.gmacs.control_file import Curve
from lithodes.gmacs.convert import changes
from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.parameter_lines import Line
from lithodes.gmacs.versions import Layout
from lithodes.stocks.length_based.vocabulary import Sex

BY_CLASS, SPLINES = (0, 1), (9, 12)
FLAT, _FLAT_TOPPED, _DOME, GIVEN, _FLAT_ENDS = (5, 6), 7, 8, 11, 12
ON_STEPS = 9
_BETA_PRIOR = 3
_LEAST_GIVEN = 1e-10
CURVES = {
    2: ("logistic", "size_50", "width"),
    3: ("logistic_95", "size_50", "size_95"),
    4: ("double_normal", "left_sd", "peak", "right_sd"),
    _DOME: ("declining_logistic", "size_50", "slope"),
    10: ("logistic_to_largest", "slope"),
    13: (
        "stacked_logistic",
        "first_share",
        "first_size_50",
        "first_width",
        "second_size_50",
        "second_width",
    ),
    14: ("ascending_normal", "sd", "peak"),
}
_NOTHING = {"type": "flat", "value": 0.0}


def fleet_curves(work: Conversion, at: int) -> Table:
    table: Table = {}
    for role in ("selectivity", "retention"):
        for sex in work.sexes:
            table |= _setting(work, role, sex, at, table)
    retains = [
        by_fleet[at].controls["retains"].whole(0, 1)
        for by_fleet in work.control.curves["retention"]
    ]
    if not retains[0] and table.keys() & {"retention", "retention_of"}:
        table["lands_catch"] = False
    if not _is_zero(work, _lender(work, "retention", work.sexes[-1], at)[1]) and retains[
        -1
    ] != table.get("lands_catch", True):
        table["lands_females"] = bool(retains[-1])
    return table | _nesting(work, at)


def _nesting(work: Conversion, at: int) -> Table:
    curves = work.control.curves["selectivity"][0]
    outer = curves[at].controls["within fleet"]
    if outer <= 0:
        return {}
    position = outer.whole(1, len(curves)) - 1
    if position >= at and curves[position].controls["within fleet"] > 0:
        raise outer.unsupported("nesting in a later fleet that is itself nested")
    return {"within": work.fleet_names[position]}


def _lender(work: Conversion, role: str, sex: Sex, at: int) -> tuple[int, Curve]:
    """The fleet at the end of a chain of mirrors, and the curve that it has for this sex."""
    curves, owner = work.control.curves[role][work.sexes.index(sex)], at
    while (curve_type := curves[owner].controls["type"]) < 0:
        if -curve_type.whole(-len(curves)) > owner:
            raise curve_type.unsupported("mirroring a later fleet, which GMACS leaves half done")
        owner = -int(curve_type) - 1
    is_own = curves[owner].controls["by sex"] or curve_type in (*FLAT, GIVEN)
    return (owner, curves[owner]) if is_own or sex == "male" else _lender(work, role, "male", owner)


def _is_zero(work: Conversion, curve: Curve) -> bool:
    """GMACS 2.20.29 swapped the two flat types."""
    return curve.controls["type"] == (5 if work.control.layout.since(Layout.INDEX_IDS) else 6)


def _setting(work: Conversion, role: str, sex: Sex, at: int, so_far: Table) -> Table:
    name = role if sex == "male" else f"female_{role}"
    owner, curve = _lender(work, role, sex, at)
    male_owner, male_curve = _lender(work, role, "male", at)
    if sex == "female" and curve is male_curve and owner == at:
        return {}
    if role == "retention" and _is_zero(work, curve):
        return {name: _NOTHING} if so_far.keys() & {"retention", "retention_of"} else {}
    if owner == at:
        path = f"fleets.{work.fleet_names[at]}.{name}"
        if (
            sex == "female"
            and curve.controls["type"] == _FLAT_ENDS
            and work.classes(sex) < len(work.sizes)
        ):
            raise curve.controls["type"].unsupported("type 12 for a sex with fewer classes")
        _check_extra_parameters(work, role, sex, at)
        return {name: _curve(work, curve, path)}
    if _lender(work, role, sex, owner)[1] is not curve:
        raise curve.controls["by sex"].unsupported(
            "females that share a mirror of the males' curve"
        )
    return (
        {} if sex == "female" and owner == male_owner else {f"{name}_of": work.fleet_names[owner]}
    )


def _check_extra_parameters(work: Conversion, role: str, sex: Sex, at: int) -> None:
    own, other = (
        work.control.curves[one][work.sexes.index(sex)][at].controls
        for one in (role, "selectivity")
    )
    if own["type"] in (1, _DOME, *SPLINES) and own["extra parameters"] != other["extra parameters"]:
        option = "a count that differs from the selectivity's, which GMACS misreads"
        raise own["extra parameters"].unsupported(option)


def _curve(work: Conversion, curve: Curve, path: str) -> Table:
    controls, lines = curve.controls, curve.lines
    curve_type = controls["type"]
    if curve_type in FLAT:
        return _NOTHING if _is_zero(work, curve) else {"type": "flat"}
    if curve_type == GIVEN:
        return _given(work, curve, path)
    for line in (one for main in lines for one in (main, *(block for _, block in main.blocks))):
        if line.cells["prior type"] == _BETA_PRIOR and work.is_estimated(line.cells["phase"]):
            raise line.cells["prior type"].unsupported(
                "a beta prior on selectivity, which GMACS misscales"
            )
    table: Table = {}
    if controls.get("estimate maximum"):
        if len(lines) != 3:
            option = "a maximum on a curve of other than two parameters, which GMACS misreads"
            raise controls["estimate maximum"].unsupported(option)
        *lines, maximum = lines
        table["maximum"] = _parameter(work, maximum, f"{path}.maximum")
    if curve_type in (*BY_CLASS, *SPLINES) and (weight := work.penalty_weight(ON_STEPS)):
        owner, _, name = path.rpartition(".")
        female, _, role = name.rpartition("_")
        on = f"{owner}.{female and 'female_'}log_{role}"
        work.penalties.append({"type": "smoothness", "on": on, "weight": weight})
    if "one at largest" in controls:
        if controls["one at largest"].whole(0, 1):
            table["one_at"] = work.sizes.breaks[-2]
        elif controls["one at class"]:
            table["one_at"] = work.class_size(controls["one at class"])
    return _shape(work, replace(curve, lines=lines), path) | table


def _parameter(work: Conversion, line: Line, path: str) -> Table:
    return changes.parameter(work, line, path, changes.SELECTIVITY)


def _listed(work: Conversion, lines: list[Line], path: str) -> list[Table]:
    return [_parameter(work, line, f"{path}[{at}]") for at, line in enumerate(lines, start=1)]


def _shape(work: Conversion, curve: Curve, path: str) -> Table:
    curve_type, lines = curve.controls["type"], curve.lines
    if curve_type in BY_CLASS:
        return {"type": "by_class", "values": _listed(work, lines, f"{path}.values")}
    if curve_type in SPLINES:
        return _spline(work, curve, path)
    if curve_type == _FLAT_TOPPED:
        return _flat_topped(work, lines, path)
    name, *names = CURVES[int(curve_type)]
    table: Table = {"type": name}
    for key, line in zip(names, lines, strict=False):
        table[key] = _parameter(work, line, f"{path}.{key}")
    if smallest := _listed(work, lines[len(names) :], f"{path}.smallest"):
        table["smallest"] = smallest
    return table


def _flat_topped(work: Conversion, lines: list[Line], path: str) -> Table:
    work.note(
        f"As in GMACS's type 7, the left sd of {path} is its second parameter, and its left peak "
        "stays at that parameter's start. Edit left_sd and left_peak for the curve as documented."
    )
    work.keep_unused(f"{path}_parameter_1", lines[0], "log")
    names = ("left_sd", "right_sd", "right_peak")
    table = {
        key: _parameter(work, line, f"{path}.{key}")
        for key, line in zip(names, lines[1:], strict=True)
    }
    return {"type": "flat_topped", "left_peak": work.constant(lines[1], "log")["start"], **table}


def _spline(work: Conversion, curve: Curve, path: str) -> Table:
    if len(work.sizes) > 2 and np.ptp(np.diff(work.sizes.midpoints)) > 1e-9:
        raise curve.controls["type"].unsupported(
            "a spline on classes of unequal width, which GMACS misplaces"
        )
    count = len(curve.lines) // 2
    for at, line in enumerate(curve.lines[:count], start=1):
        work.keep_unused(f"{path}_knot_{at}", line, "log")
    return {
        "type": "spline",
        "knots": [work.constant(line, "log")["start"] for line in curve.lines[:count]],
        "values": _listed(work, curve.lines[count:], f"{path}.values"),
    } | ({"flat_ends": True} if curve.controls["type"] == _FLAT_ENDS else {})


def _given(work: Conversion, curve: Curve, path: str) -> Table:
    by_year = {
        year: [min(max(float(cell), _LEAST_GIVEN), 1.0) for cell in row]
        for year, row in curve.given.items()
    }
    if any(cell > 1 for row in curve.given.values() for cell in row):
        work.note(f"Given values of {path} above one are cut to one, as in GMACS.")
    usual = by_year[work.size.first_year]
    for year, values in by_year.items():
        if values != usual:
            work.add_curve(path, year, curve.given[year][0], values)
    return {"type": "by_class", "values": usual}
