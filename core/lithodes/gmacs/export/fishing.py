"""Each fleet's F: its controls, its deviations and its penalties."""

import math

from lithodes.gmacs.control_file import F_PENALTIES, FISHING
from lithodes.gmacs.convert.fleets import LEAST_F
from lithodes.gmacs.convert.penalties import (
    AVERAGE_F,
    F_DEVIATIONS,
    FEMALE_F_DEVIATIONS,
    MEAN_F_DEVIATION,
)
from lithodes.gmacs.export.context import Export, Slot
from lithodes.gmacs.export.lines import FIXED, Phase, constant
from lithodes.gmacs.export.penalties import Penalties
from lithodes.kinds.parameters import Deviations
from lithodes.stocks.length_based.fleets import Fishing
from lithodes.stocks.length_based.lookups import fishing_seasons
from lithodes.stocks.length_based.vocabulary import Sex

_IDLE = dict(zip(FISHING, (0, 0, 1, 1, FIXED, FIXED, -12, 4, -10, 10, -10, 10), strict=True))


def fleet_controls(work: Export, penalties: Penalties) -> list[dict[str, float]]:
    """For each fleet, the columns of its F controls and of its F penalties."""
    for number in (MEAN_F_DEVIATION, F_DEVIATIONS, FEMALE_F_DEVIATIONS):
        penalties.emphasize(number, 1.0, "each fleet")
    fished, found = fishing_seasons(work.stock), []
    for name in work.fleets:
        fleet = work.settings.fleets[name]
        for setting in ("keeps_all_legal", "legal_discards"):
            if getattr(fleet, setting):
                work.refuse(f"fleets.{name}.{setting}", "GMACS has no such setting")
        row: dict[str, float] = {**_IDLE, **dict.fromkeys(F_PENALTIES, 0.0)}
        if fleet.fishing and name in fished:
            row |= _fishing(work, penalties, name, fleet.fishing)
        found.append(row)
    return found


def _fishing(work: Export, penalties: Penalties, name: str, fishing: Fishing) -> dict[str, float]:
    path = f"fleets.{name}.fishing"
    of_females = ("female_log_offset", "female_deviations")
    work.only(fishing, path, "log_mean_f", "deviations", *of_females)
    row = _mean(work, penalties, name, "male")
    own = work.declared_in(f"{path}.deviations")
    lower, upper = fishing.deviations.bounds
    # A tiny catch has more room below, and GMACS starts the deviations midway between the bounds.
    least = min((one.lower for one in own), default=lower)
    lower, upper = max(least, -50.0), min(upper + (lower - least if least < lower else 0), 50.0)
    _deviations(work, name, "male", fishing.deviations, row["phase"], (lower + upper) / 2)
    row |= {"lower deviation": lower, "upper deviation": upper}
    if len(work.sexes) == 2:
        females = _mean(work, penalties, name, "female")
        if females.pop("final penalty sd", None) != row.get("final penalty sd"):
            reason = "GMACS has it for both sexes or for neither, with one sd"
            work.refuse(f"the penalty on fleets.{name}.log_average_f", reason)
        row |= females
        _deviations(work, name, "female", fishing.female_deviations, row["female phase"], 0.0)
    for sex in work.sexes:
        on = f"fleets.{name}.{'female_' if sex == 'female' else ''}f_deviations"
        row[f"mean of {sex}s"] = penalties.weight("squared_mean", on)
        row[f"{sex}s"] = penalties.weight("sum_of_squares", on)
    return row | {"early penalty sd": row.get("final penalty sd", 1.0)}


def _mean(work: Export, penalties: Penalties, name: str, sex: Sex) -> dict[str, float]:
    """One number is both the start of the mean and the centre of the penalty on average F."""
    is_male = sex == "male"
    key, own = ("log_mean_f", "") if is_male else ("female_log_offset", "female ")
    path, on = f"fleets.{name}.fishing.{key}", f"fleets.{name}.{own.replace(' ', '_')}log_average_f"
    mean = constant(work, getattr(work.settings.fleets[name].fishing, key), path, Phase.SCALE)
    if mean.cells["prior type"] > 0:
        work.refuse(f"{path}.prior", "GMACS has no prior on F")
    lower, upper, centre = mean.cells["lower bound"], mean.cells["upper bound"], mean.slot.start
    row = {f"{own}phase": mean.cells["phase"]}
    for penalty in penalties.take("normal", on):
        penalties.emphasize(AVERAGE_F, penalty.weight, on)
        centre, row["final penalty sd"] = penalty.mean, penalty.sd
    if "final penalty sd" not in row and any(
        one.weight and one.on.endswith("log_average_f") for one in work.settings.penalties
    ):
        centre = -math.inf
    initial = max(math.exp(min(centre, 700)) - LEAST_F, 0.0)
    start = math.log(initial + LEAST_F)
    start = start if lower < start < upper else (lower + upper) / 2
    vector, bounded = ("log_fbar", "log F") if is_male else ("log_foff", "female offset")
    work.slots[f"{vector}[{work.fleet(name)}]"] = [Slot(mean.slot.name, mean.slot.start, start)]
    return row | {f"initial {own}F": initial, f"lower {bounded}": lower, f"upper {bounded}": upper}


def _deviations(
    work: Export, name: str, sex: Sex, settings: Deviations | None, phase: float, start: float
) -> None:
    key, vector = ("deviations", "log_fdev") if sex == "male" else ("female_deviations", "log_fdov")
    path = f"fleets.{name}.fishing.{key}"
    times = fishing_seasons(work.stock, None if sex == "male" else sex).get(name, [])
    declared = work.declared_in(path)
    if settings:
        work.only(settings, path, "years", "start", "bounds", "fixed", "gmacs")
    is_lone = sex == "female" and len(times) == 1 and work.version.fixes_a_lone_female_deviation
    is_fixed = phase == FIXED or is_lone
    if (declared or not is_fixed) and len(declared) != len(times):
        work.refuse(path, "GMACS has one for each year and season with a row of catch")
    elif any(one.fixed != is_fixed for one in declared):
        state = "fixes" if is_fixed else "estimates"
        work.refuse(path, f"GMACS {work.version} {state} these, given their mean and their number")
    work.slots[f"{vector}[{work.fleet(name)}]"] = [
        Slot(None if one.fixed else one.name, one.start, start) for one in declared
    ]
