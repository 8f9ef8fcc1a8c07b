"""Each fleet's curves, handling mortality and F."""

import math
from statistics import mode

from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.curves import fleet_curves
from lithodes.gmacs.convert.reference_years import reference_years
from lithodes.gmacs.tokens import Cell, Cells
from lithodes.kinds.settings import each_year

LEAST_F = 1e-14
_FEMALE_DEVIATION_LIMIT = 10.0


def fleets(work: Conversion) -> Table:
    return {name: _fleet(work, at) for at, name in enumerate(work.fleet_names)}


def _fleet(work: Conversion, at: int) -> Table:
    table = fleet_curves(work, at)
    if work.catch_rows(at):
        table["handling_mortality"] = _handling_mortality(work, at)
        table["fishing"] = _fishing(work, at) | (_females(work, at) if len(work.sexes) == 2 else {})
    return table


def log_of_initial(f: Cell) -> float:
    return math.log(f.not_negative() + LEAST_F)


def female_rows(work: Conversion, at: int) -> list[Cells]:
    return [row for row in work.catch_rows(at) if row["sex"] == 2]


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
            f"In the GMACS files, {name} has no handling mortality in "
            f"{', '.join(map(str, idle))}, which the OFL "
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
    log_f = log_of_initial(controls["initial F"])
    log_mean = work.bounded(
        f"log_fbar[{at + 1}]", log_f, controls["lower log F"], controls["upper log F"], phase
    )
    lower, upper = controls["lower deviation"], controls["upper deviation"]
    if not lower < upper:
        raise lower.fault(f"should be below the upper bound, {upper:g}, not {lower:g}")
    deviations = _deviations(
        work, f"log_fdev[{at + 1}]", work.catch_rows(at), (lower, upper), phase
    )
    return {"log_mean_f": log_mean, "deviations": deviations}


def _females(work: Conversion, at: int) -> Table:
    controls, rows = work.control.fishing[at], female_rows(work, at)
    phase, bounds = (
        controls["female phase"],
        (controls["lower female offset"], controls["upper female offset"]),
    )
    start = log_of_initial(controls["initial female F"])
    table = {"female_log_offset": work.bounded(f"log_foff[{at + 1}]", start, *bounds, phase)}
    if rows:
        limits = (-_FEMALE_DEVIATION_LIMIT, _FEMALE_DEVIATION_LIMIT)
        table["female_deviations"] = _deviations(work, f"log_fdov[{at + 1}]", rows, limits, phase)
        if len(_times(rows)) == 1 and work.model.version.fixes_a_lone_female_deviation:
            table["female_deviations"]["fixed"] = True
    return table


def _times(rows: list[Cells]) -> list[tuple[int, Cell]]:
    return sorted({(int(row["year"]), row["season"]) for row in rows})


def _deviations(
    work: Conversion, name: str, rows: list[Cells], bounds: tuple[float, float], phase: Cell
) -> Table:
    table: Table = {"bounds": list(map(float, bounds))}
    times = _times(rows)
    if pinned := work.pinned(name):
        table["start"] = {str(year): value for (year, _), value in zip(times, pinned, strict=True)}
        if len(table["start"]) < len(times):
            raise phase.unsupported("a pin file with a fleet that fishes in two seasons of a year")
    elif sum(bounds):
        table["start"] = sum(bounds) / 2
    if not work.is_estimated(phase):
        table["fixed"] = True
    return {**table, "gmacs": name}
