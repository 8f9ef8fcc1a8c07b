"""Selectivity, retention, handling mortality and F."""

import math
from statistics import mode

from lithodes.gmacs.control_file import Curve
from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.reference_years import reference_years
from lithodes.settings import each_year

BY_CLASS_TYPES = (0, 1)
_FLAT_ONE, _FLAT_ZERO, _DOME = 5, 6, 8

_CURVES = {
    2: ("logistic", "size_50", "width"),
    3: ("logistic_95", "size_50", "size_95"),
    4: ("double_normal", "left_sd", "peak", "right_sd"),
    _DOME: ("declining_logistic", "size_50", "slope"),
    10: ("logistic_to_largest", "slope"),
}
_UNSUPPORTED_CURVES = {
    7: "the flat-topped double normal",
    9: "the cubic spline",
    11: "a curve given by year and class",
    12: "the cubic spline with flat ends",
    13: "the stacked logistic",
}


def fleets(work: Conversion) -> Table:
    return {name: _fleet(work, at) for at, name in enumerate(work.fleet_names)}


def _fleet(work: Conversion, at: int) -> Table:
    selectivity, retention = (
        work.control.curves[role][0][at] for role in ("selectivity", "retention")
    )
    if selectivity.controls["within fleet"] > 0:
        raise selectivity.controls["within fleet"].unsupported(
            "selectivity nested in another fleet's"
        )
    if retention.controls["estimate maximum"]:
        raise retention.controls["estimate maximum"].unsupported("an estimated maximum retention")
    extra = retention.controls["extra parameters"]
    if (
        retention.controls["type"] in (1, _DOME)
        and extra != selectivity.controls["extra parameters"]
    ):
        raise extra.unsupported("a count that differs from the selectivity's, which GMACS misreads")
    table = _role(work, "selectivity", at) | _role(work, "retention", at)
    if not retention.controls["retains"].whole(0, 1) and table.keys() & {
        "retention",
        "retention_of",
    }:
        table["lands_catch"] = False
    if work.catch_rows(at):
        table["handling_mortality"] = _handling_mortality(work, at)
        table["fishing"] = _fishing(work, at)
    return table


def _role(work: Conversion, role: str, at: int) -> Table:
    curves, owner = work.control.curves[role][0], at
    while (curve_type := curves[owner].controls["type"]) < 0:
        if -curve_type.whole(-len(curves)) > owner:
            raise curve_type.unsupported("mirroring a later fleet, which GMACS leaves half done")
        owner = -int(curve_type) - 1
    if role == "retention" and curve_type == _FLAT_ZERO:
        return {}
    return (
        {role: _curve(work, curves[at])} if owner == at else {f"{role}_of": work.fleet_names[owner]}
    )


def _curve(work: Conversion, curve: Curve) -> Table:
    curve_type = curve.controls["type"]
    if curve_type in _UNSUPPORTED_CURVES:
        option = _UNSUPPORTED_CURVES[int(curve_type)]
        raise curve_type.unsupported(f"{option} (selectivity type {curve_type:g})")
    if curve_type in (_FLAT_ONE, _FLAT_ZERO):
        return {"type": "flat"} | ({"value": 0.0} if curve_type == _FLAT_ZERO else {})
    for line in (
        one for main in curve.lines for one in (main, *(block for _, block in main.blocks))
    ):
        if line.cells["prior type"] == 3 and work.is_estimated(line.cells["phase"]):
            raise line.cells["prior type"].unsupported(
                "a beta prior on selectivity, which GMACS misscales"
            )
    parameters = [work.parameter(line, "log") for line in curve.lines]
    if curve_type in BY_CLASS_TYPES:
        table: Table = {"type": "by_class", "values": parameters}
    else:
        name, *names = _CURVES[int(curve_type)]
        table = {"type": name, **dict(zip(names, parameters, strict=False))}
        if smallest := parameters[len(names) :]:
            table["smallest"] = smallest
    if "one at largest" in curve.controls:
        if curve.controls["one at largest"].whole(0, 1):
            table["one_at"] = work.sizes.breaks[-2]
        elif curve.controls["one at class"]:
            table["one_at"] = work.class_size(curve.controls["one at class"])
    return table


def _handling_mortality(work: Conversion, at: int) -> float:
    """The usual rate. Years that differ go to the handling_mortality table."""
    name, rows = work.fleet_names[at], work.catch_rows(at)
    by_year = {int(row["year"]): row["discard mortality"] for row in reversed(rows)}
    for row in rows:
        rate, first = row["discard mortality"], by_year[int(row["year"])]
        if not 0 <= rate <= 1:
            raise rate.fault(f"should be from 0 to 1, not {rate:g}")
        if rate != first:
            raise rate.fault(
                f"differs from {first:g} on line {first.place.line}, for the same fleet and year"
            )
    usual = float(mode(by_year.values()))
    idle = [year for year in each_year(reference_years(work, "selectivity")) if year not in by_year]
    if idle and usual:
        work.note(
            f"{name} has no handling mortality in {', '.join(map(str, idle))}, which the OFL "
            "averages over: GMACS takes it as zero in a year with no catch."
        )
    rates = dict.fromkeys(idle, 0.0) | {year: float(rate) for year, rate in by_year.items()}
    for year in sorted(year for year, rate in rates.items() if rate != usual):
        source = by_year.get(year, rows[0]["year"])
        work.add_row(
            "handling_mortality", source, fleet=name, year=year, handling_mortality=rates[year]
        )
    return usual


def _fishing(work: Conversion, at: int) -> Table:
    controls = work.control.fishing[at]
    phase = controls["phase"]
    log_f = math.log(controls["initial F"].not_negative() + 1e-14)
    log_mean = work.bounded(
        f"log_fbar[{at + 1}]", log_f, controls["lower log F"], controls["upper log F"], phase
    )
    lower, upper = controls["lower deviation"], controls["upper deviation"]
    if not lower < upper:
        raise lower.fault(f"should be below the upper bound, {upper:g}, not {lower:g}")
    name = f"log_fdev[{at + 1}]"
    deviations: Table = {"bounds": [float(lower), float(upper)]}
    times = sorted({(int(row["year"]), row["season"]) for row in work.catch_rows(at)})
    if pinned := work.pinned(name, len(times)):
        deviations["start"] = {
            str(year): value for (year, _), value in zip(times, pinned, strict=True)
        }
        if len(deviations["start"]) < len(times):
            raise phase.unsupported("a pin file with a fleet that fishes in two seasons of a year")
    elif lower + upper:
        deviations["start"] = (lower + upper) / 2
    if not work.is_estimated(phase):
        deviations["fixed"] = True
    return {"log_mean_f": log_mean, "deviations": {**deviations, "gmacs": name}}
