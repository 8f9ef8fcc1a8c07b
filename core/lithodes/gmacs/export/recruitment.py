"""Recruitment and the first year's numbers: the general controls and the core parameters."""

import math
from dataclasses import replace
from typing import Any

from lithodes.gmacs.control_biology import general_names
from lithodes.gmacs.convert import changes as theirs
from lithodes.gmacs.convert.penalties import (
    INITIAL_STEPS,
)
from lithodes.gmacs.convert.population import (
    FISHED,
    FREE,
    FREE_PROPORTIONS,
    LOG_OF_NOTHING,
    UNFISHED,
)
from lithodes.gmacs.export.changes import Process, varying
from lithodes.gmacs.export.context import Export, Slot
from lithodes.gmacs.export.general_controls import general_controls
from lithodes.gmacs.export.lines import Line, Phase, constant, idle, write_lines, write_several
from lithodes.gmacs.export.penalties import Penalties
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.parameter_lines import CORE_LINE
from lithodes.gmacs.versions import Layout
from lithodes.kinds.parameters import Number
from lithodes.maths import HALF_LOG_TWO_PI
from lithodes.stocks.length_based.vocabulary import Sex

_LOG_MEAN = Process(theirs.RATE, Phase.SCALE, has_deviations=True, slope_scale="exp")


def write_recruitment(work: Export, penalties: Penalties, text: Text) -> None:
    recruitment = work.settings.recruitment
    kind = _initial_kind(work)
    initial, reference = _initial_lines(work, penalties, kind)
    lines = [
        *_levels(work, penalties, kind),
        *(one for sex in work.sexes for one in _recruit_sizes(work, sex)),
        constant(work, recruitment.log_sd, "recruitment.log_sd", Phase.FINE),
        _steepness(work),
        constant(work, recruitment.autocorrelation, "recruitment.autocorrelation", Phase.FINE),
        *initial,
    ]
    general = general_controls(work, penalties)
    general |= {"initial conditions": kind, "reference size class": reference}
    text.heading("General controls")
    text.each(general, general_names(work.layout))
    text.heading("Recruitment and initial numbers")
    if work.layout.since(Layout.TREATMENTS):
        write_several(work, text, "theta", lines)
    else:
        write_lines(work, text, "theta", lines, CORE_LINE)


def _initial_kind(work: Export) -> int:
    initial, recruitment = work.settings.initial, work.settings.recruitment
    work.only(initial, "initial", "type", "log_numbers", "log_total", "log_recruits")
    if initial.type == "free":
        return FREE if initial.log_total is None else FREE_PROPORTIONS
    if initial.log_recruits is None:
        if len(work.sexes) == 2:
            reason = 'GMACS starts two sexes at log_recruits = { same_as = "recruitment.log_mean" }'
            work.refuse("initial", reason)
        return UNFISHED
    is_shared = work.shared(initial.log_recruits) is work.shared(recruitment.log_mean)
    return UNFISHED if is_shared else FISHED


def _unused(work: Export, name: str, value: float, can_be_estimated: bool = True) -> Line:
    """An import keeps these where GMACS estimated them to no purpose."""
    if can_be_estimated and name in work.settings.parameters:
        return constant(work, work.settings.parameters[name], f"parameters.{name}", Phase.FINE)
    return idle(work, value, f"{name}, not used")


def _levels(work: Export, penalties: Penalties, kind: int) -> list[Line]:
    """Log R0, log initial R and log mean R."""
    initial, recruitment = work.settings.initial, work.settings.recruitment
    path, curve = "recruitment.log_mean", recruitment.stock_recruit
    if kind != UNFISHED and work.layout.since(Layout.TREATMENTS):
        is_logged = work.version.logs_recruitment_blocks
        process = replace(_LOG_MEAN, block_scale="exp" if is_logged else None)
        mean = varying(work, penalties, recruitment.log_mean, path, process)
    else:
        mean = constant(work, recruitment.log_mean, path, Phase.SCALE)
    level, path = mean.slot.start, "recruitment.stock_recruit.log_unfished"
    if kind == UNFISHED:
        if curve and work.shared(curve.log_unfished) is not work.shared(recruitment.log_mean):
            work.refuse(path, "with a start at equilibrium, GMACS has it the same as log_mean")
        return [
            mean,
            _unused(work, "log_initial_R", level, False),
            _unused(work, "log_mean_R", level),
        ]
    unfished = _unused(work, "log_R0", level, kind == FREE_PROPORTIONS)
    if curve:
        unfished = constant(work, curve.log_unfished, path, Phase.YEARS)
        if unfished.slot.name and kind != FREE_PROPORTIONS:
            work.refuse(path, "GMACS does not estimate it with these initial conditions")
    if kind == FREE:
        return [unfished, _unused(work, "log_initial_R", level, False), mean]
    key = "log_recruits" if kind == FISHED else "log_total"
    return [unfished, constant(work, getattr(initial, key), f"initial.{key}", Phase.SCALE), mean]


def _steepness(work: Export) -> Line:
    curve: Any = work.settings.recruitment.stock_recruit
    if curve is not None and curve.name == "beverton_holt":
        return constant(work, curve.steepness, "recruitment.stock_recruit.steepness", Phase.FINE)
    if curve is not None:
        work.refuse("recruitment.stock_recruit", f"GMACS has no {curve.name} curve")
    return _unused(work, "steepness", 0.75)


def _recruit_sizes(work: Export, sex: Sex) -> list[Line]:
    """The mean and the scale. The females' are log offsets from the males'."""
    own: Any = work.settings.sexes[sex].recruit_sizes
    males, path = work.settings.male.recruit_sizes, f"{sex}.recruit_sizes"
    kinds = ("gamma", "gamma_above_smallest")[: 1 + work.layout.since(Layout.INDEX_IDS)]
    if own.name not in kinds or own.name != males.name:
        if own.name != males.name or recruit_classes(work, sex) > 1:
            work.refuse(
                path, f"GMACS {work.version} has {' or '.join(kinds)}, for both sexes alike"
            )
        values = (float(work.sizes.midpoints[0]), 1.0) if sex == "male" else (0.0, 0.0)
        return [idle(work, one, f"{path}: all in the first class") for one in values]
    lines = []
    for key in ("mean", "scale"):
        value, name = getattr(own, key), f"{path}.{key}"
        if sex == "male":
            lines.append(constant(work, value, name, Phase.CURVES))
        else:
            lines.append(_offset(work, work.shared(value), getattr(males, key), name))
    return lines


def _offset(work: Export, number: Any, of_males: Any, path: str) -> Line:
    base = path.replace("female", "male", 1)
    if isinstance(number, Number) and number.relative_to == base:
        return constant(work, number.model_copy(update={"relative_to": None}), path, Phase.CURVES)
    own, theirs = work.fixed_value(number), work.fixed_value(of_males)
    if not (own and theirs) and number is not work.shared(of_males):
        work.refuse(path, f'GMACS has it only with relative_to = "{base}"')
    return idle(work, math.log(own / theirs) if own and theirs else 0.0, path)


def recruit_classes(work: Export, sex: Sex) -> int:
    own = work.settings.sexes[sex].recruit_sizes
    return int(getattr(own, "classes", 0) or len(getattr(own, "log_shares", work.sizes)))


def _initial_lines(work: Export, penalties: Penalties, kind: int) -> tuple[list[Line], int]:
    """With the position of the reference class, which has no line."""
    classes, on = len(work.sizes), "initial.log_numbers"
    if kind in (UNFISHED, FISHED):
        # At equilibrium this penalty is a constant, which an import keeps.
        steps = len(work.groups) * max(classes - 1, 1) * HALF_LOG_TWO_PI
        weight = max(work.settings.objective_constants.get("penalties", 0.0), 0.0) / steps
        penalties.emphasize(INITIAL_STEPS, weight, on)
        return [idle(work, 0.0, "initial F, not used") for _ in work.fleets if kind == FISHED], 1
    penalties.emphasize(INITIAL_STEPS, penalties.weight("smoothness", on), on)
    given, empty = work.settings.initial.log_numbers, [LOG_OF_NOTHING] * classes
    lines = [
        constant(work, value, f"{on}.{group.name}[{at}]", Phase.YEARS)
        for group in work.groups
        for at, value in enumerate(given.get(group.name, empty), start=1)
    ]
    if kind == FREE:
        return lines, 1
    if penalties.weight("sum_of_squares", "initial.estimated_log_numbers") != 1:
        reason = "GMACS adds a sum_of_squares penalty of weight 1 on initial.estimated_log_numbers"
        work.refuse("initial.log_total", f"with a total, {reason}")
    zeros = [at for at, one in enumerate(lines) if one.slot == Slot(None, 0.0, 0.0)]
    if not zeros:
        work.refuse(on, "with a total, GMACS has one of these fixed at zero")
    del lines[reference := min(zeros, default=0)]
    return lines, reference + 1
