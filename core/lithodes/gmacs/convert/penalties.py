"""GMACS's numbered penalties. Numbers 8, 9 and 13 come with their curves; 3 to 5 are unused."""

import math
from collections.abc import Iterator

from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.fleets import female_rows, log_of_initial
from lithodes.gmacs.convert.population import FREE_PROPORTIONS, groups
from lithodes.maths import HALF_LOG_TWO_PI

MEAN_F_DEVIATION, AVERAGE_F, RECRUIT_STEPS, SEX_RATIO = 1, 2, 6, 7
INITIAL_STEPS, F_DEVIATIONS, FEMALE_F_DEVIATIONS = 10, 11, 12


def penalties(work: Conversion) -> list[Table]:
    found = [
        *_on_population(work),
        *(one for at in range(work.size.fleets) for one in _on_fleet(work, at)),
        *work.penalties,
    ]
    return [penalty for penalty in found if penalty["weight"]]


def _penalty(name: str, on: str, weight: float, **options: float) -> Table:
    return {"type": name, "on": on, "weight": weight, **options}


def _on_population(work: Conversion) -> Iterator[Table]:
    biology = work.control.biology
    if work.is_estimated(biology.general["recruitment phase"]):
        yield _penalty("smoothness", "recruitment.deviations", work.penalty_weight(RECRUIT_STEPS))
    if len(work.sexes) == 2:
        yield _penalty(
            "sum_of_squares", "recruitment.log_sex_ratio", work.penalty_weight(SEX_RATIO)
        )
    if biology.general["initial conditions"] > 1:
        yield _penalty("smoothness", "initial.log_numbers", work.penalty_weight(INITIAL_STEPS))
    else:
        steps = len(groups(work)) * (len(work.sizes) - 1)
        reason = "GMACS counts the constant of its penalty on initial numbers even at equilibrium"
        work.add_constant(
            "penalties", work.penalty_weight(INITIAL_STEPS) * steps * HALF_LOG_TWO_PI, reason
        )
    if biology.general["initial conditions"] == FREE_PROPORTIONS:
        yield _penalty("sum_of_squares", "initial.estimated_log_numbers", 1.0)


def _on_fleet(work: Conversion, at: int) -> Iterator[Table]:
    path = f"fleets.{work.fleet_names[at]}"
    own, fishing = work.control.f_penalties[at], work.control.fishing[at]
    on_mean = work.penalty_weight(MEAN_F_DEVIATION) * own["mean of males"].not_negative()
    on_each = work.penalty_weight(F_DEVIATIONS) * own["males"].not_negative()
    if not work.catch_rows(at):
        if not work.is_estimated(fishing["phase"]):
            idle = (fishing["lower deviation"] + fishing["upper deviation"]) / 2
            reason = "GMACS penalizes one idle F deviation for a fleet with no catch"
            work.add_constant("penalties", (on_mean + on_each) * idle * idle, reason)
        return
    yield _penalty("squared_mean", f"{path}.f_deviations", on_mean)
    yield _penalty("sum_of_squares", f"{path}.f_deviations", on_each)
    if fishing["initial F"] > 0 and (weight := work.penalty_weight(AVERAGE_F)):
        mean, sd = math.log(fishing["initial F"]), fishing["final penalty sd"].positive()
        yield _penalty("normal", f"{path}.log_average_f", weight, mean=mean, sd=sd)
    if len(work.sexes) == 2:
        yield from _on_females(work, at, path)


def _on_females(work: Conversion, at: int, path: str) -> Iterator[Table]:
    own, fishing = work.control.f_penalties[at], work.control.fishing[at]
    if female_rows(work, at):
        on_mean = work.penalty_weight(MEAN_F_DEVIATION) * own["mean of females"].not_negative()
        on_each = work.penalty_weight(FEMALE_F_DEVIATIONS) * own["females"].not_negative()
        yield _penalty("squared_mean", f"{path}.female_f_deviations", on_mean)
        yield _penalty("sum_of_squares", f"{path}.female_f_deviations", on_each)
    if weight := work.penalty_weight(AVERAGE_F):
        mean, sd = (
            log_of_initial(fishing["initial female F"]),
            fishing["final penalty sd"].positive(),
        )
        yield _penalty("normal", f"{path}.female_log_average_f", weight, mean=mean, sd=sd)
