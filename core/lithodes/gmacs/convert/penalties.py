"""GMACS's numbered penalties. Those left out here are unused or need options that we refuse."""

import math
from collections.abc import Iterator

from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.fleets import BY_CLASS_TYPES
from lithodes.maths import HALF_LOG_TWO_PI

_MEAN_F_DEVIATION, _AVERAGE_F, _RECRUIT_STEPS = 1, 2, 6
_SELECTIVITY_STEPS, _INITIAL_STEPS, _F_DEVIATIONS = 9, 10, 11


def penalties(work: Conversion) -> list[Table]:
    found = [
        *_on_population(work),
        *(one for at in range(work.size.fleets) for one in _on_fleet(work, at)),
    ]
    return [penalty for penalty in found if penalty["weight"]]


def _penalty(name: str, on: str, weight: float, **options: float) -> Table:
    return {"type": name, "on": on, "weight": weight, **options}


def _weight(work: Conversion, number: int) -> float:
    return work.control.penalties[number].not_negative()


def _on_population(work: Conversion) -> Iterator[Table]:
    biology = work.control.biology
    if work.is_estimated(biology.general["recruitment phase"]):
        yield _penalty("smoothness", "recruitment.deviations", _weight(work, _RECRUIT_STEPS))
    if biology.initial:
        yield _penalty("smoothness", "initial.log_numbers", _weight(work, _INITIAL_STEPS))
    else:
        steps = work.size.shells * (len(work.sizes) - 1)
        reason = "GMACS counts the constant of its penalty on initial numbers even at equilibrium"
        work.add_constant(
            "penalties", _weight(work, _INITIAL_STEPS) * steps * HALF_LOG_TWO_PI, reason
        )
    if biology.general["initial conditions"] == 3:
        yield _penalty("sum_of_squares", "initial.estimated_log_numbers", 1.0)


def _on_fleet(work: Conversion, at: int) -> Iterator[Table]:
    path = f"fleets.{work.fleet_names[at]}"
    for role, curves in work.control.curves.items():
        if curves[0][at].controls["type"] in BY_CLASS_TYPES:
            yield _penalty("smoothness", f"{path}.log_{role}", _weight(work, _SELECTIVITY_STEPS))
    own, fishing = work.control.f_penalties[at], work.control.fishing[at]
    on_mean = _weight(work, _MEAN_F_DEVIATION) * own["mean of males"].not_negative()
    on_each = _weight(work, _F_DEVIATIONS) * own["males"].not_negative()
    if not work.catch_rows(at):
        if not work.is_estimated(fishing["phase"]):
            idle = (fishing["lower deviation"] + fishing["upper deviation"]) / 2
            reason = "GMACS penalizes one idle F deviation for a fleet with no catch"
            work.add_constant("penalties", (on_mean + on_each) * idle * idle, reason)
        return
    yield _penalty("squared_mean", f"{path}.f_deviations", on_mean)
    yield _penalty("sum_of_squares", f"{path}.f_deviations", on_each)
    if fishing["initial F"] > 0 and (weight := _weight(work, _AVERAGE_F)):
        mean, sd = math.log(fishing["initial F"]), fishing["final penalty sd"].positive()
        yield _penalty("normal", f"{path}.log_average_f", weight, mean=mean, sd=sd)
