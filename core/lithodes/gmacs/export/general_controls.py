"""The general controls: the years and phases of recruitment's deviations, and its bias ramp."""

import math

from lithodes.gmacs.convert.penalties import (
    RECRUIT_STEPS,
    SEX_RATIO,
)
from lithodes.gmacs.convert.recruitment import SEX_RATIO_SD
from lithodes.gmacs.export.context import Export, Slot
from lithodes.gmacs.export.lines import FIXED, Phase, as_number
from lithodes.gmacs.export.penalties import Penalties
from lithodes.kinds.parameters import Parameter
from lithodes.kinds.settings import each_year

_YEARS_TO_EQUILIBRIUM = 200


def general_controls(work: Export, penalties: Penalties) -> dict[str, float]:
    """All but those of the initial conditions."""
    settings, recruitment = work.settings, work.settings.recruitment
    work.only(
        *(recruitment, "recruitment", "log_mean", "per_sex", "deviations", "log_sd"),
        *("autocorrelation", "autocorrelated", "stock_recruit", "bias_correction"),
        *("male_share", "sex_ratio"),
    )
    if len(work.sexes) == 2 and not recruitment.per_sex:
        work.refuse("recruitment.per_sex", "GMACS's mean recruitment is that of one sex")
    first, last = recruitment.deviations.years or settings.population.years
    years = max(first, work.first_year), min(last, work.last_year)
    yearly = [one for one in work.declared if one.source and hasattr(one.source, "random_walk")]
    return {
        "first recruitment year": years[0],
        "last recruitment year": years[1],
        "recruitment phase": _deviations(work, penalties),
        **_sex_ratio(work, penalties, years),
        "terminal molt": settings.population.terminal_molt,
        "male share of spawning biomass": settings.population.male_weight_in_mmb,
        "stock-recruit curve": recruitment.stock_recruit is not None,
        "sex ratio for reference points": 1,
        "years to equilibrium": _YEARS_TO_EQUILIBRIUM,
        "deviation phase": FIXED if all(one.fixed for one in yearly) else Phase.FINE,
        **_bias_ramp(work),
        "recruit size option": settings.male.recruit_sizes.name == "gamma_above_smallest",
        "copy growth": 0,
    }


def _deviations(work: Export, penalties: Penalties) -> int:
    path, own = "recruitment.deviations", work.settings.recruitment.deviations
    work.only(own, path, "years", "start", "bounds", "fixed", "gmacs")
    work.slots["rec_dev_est"] = [
        Slot(None if one.fixed else one.name, one.start, 0.0) for one in work.declared_in(path)
    ]
    if not work.slots["rec_dev_est"]:
        work.refuse(f"{path}.years", "GMACS needs at least one of the model's years")
    penalties.emphasize(RECRUIT_STEPS, penalties.weight("smoothness", path), path)
    return FIXED if own.fixed else Phase.YEARS


def _sex_ratio(work: Export, penalties: Penalties, years: tuple[int, int]) -> dict[str, float]:
    recruitment, path = work.settings.recruitment, "recruitment.sex_ratio"
    own, share = recruitment.sex_ratio, work.fixed_value(recruitment.male_share)
    if len(work.sexes) == 1:
        return {"sex ratio phase": FIXED, "initial sex ratio": 0.5}
    on = "recruitment.log_sex_ratio"
    penalties.emphasize(SEX_RATIO, penalties.weight("sum_of_squares", on), on)
    is_estimated = own is not None and not own.fixed
    if not share or share == 1 or (is_estimated and share != 0.5):
        reason = "GMACS has it fixed between 0 and 1, and at 0.5 if the yearly ratio is estimated"
        work.refuse("recruitment.male_share", reason)
        share = 0.5
    declared = work.declared_in(path)
    if own and [one.name for one in declared] != [f"{path}[{one}]" for one in each_year(years)]:
        work.refuse(f"{path}.years", "in GMACS they are those of recruitment.deviations")
    if own and is_estimated:
        if not own.sum_to_zero or own.sd != SEX_RATIO_SD:
            work.refuse(path, f"GMACS estimates it with sum_to_zero and an sd of {SEX_RATIO_SD:g}")
        work.slots["logit_rec_prop_est"] = [Slot(one.name, one.start, 0.0) for one in declared]
        return {"sex ratio phase": Phase.CURVES, "initial sex ratio": 0.5}
    shifts = [one.start for one in declared] or [0.0 for _ in each_year(years)] or [0.0]
    logits = [math.log(share / (1 - share)) + one for one in shifts]
    work.slots["logit_rec_prop_est"] = [Slot(None, one, logits[0]) for one in logits]
    return {"sex ratio phase": FIXED, "initial sex ratio": 1 / (1 + math.exp(-logits[0]))}


def _bias_ramp(work: Export) -> dict[str, float]:
    """GMACS reads its ramp in the first two years, and keeps the second's value from then on."""
    number, year = as_number(work, work.settings.recruitment.bias_correction), work.first_year
    blocks = number.blocks if isinstance(number, Parameter) else ()
    second = number.start or 0.0
    first = (work.fixed_value(blocks[0]) or 0.0) if blocks else second
    is_ramp = [one.years for one in blocks] == [(year, year)] and first != second
    far = work.last_year + 100
    if not number.fixed or (not is_ramp and (blocks or second not in (0, 1))):
        work.refuse("recruitment.bias_correction", "GMACS has it fixed, and at 0 or 1")
    if not is_ramp:
        ramp = (year - 2, year - 1, far, far + 1) if second else (far, far + 1, far + 2, far + 3)
    elif first < second:
        length = max(round(1 / (second - first)), 1)
        starts = year - round(first * length)
        ramp = (starts, starts + length, far + length, far + length + 1)
    else:
        length = max(round(1 / (first - second)), 1)
        ends = year + 1 + round(second * length)
        ramp = (ends - length - 2, ends - length - 1, ends - length, ends)
    names = (f"bias correction {when}" for when in ("starts", "is full", "falls", "ends"))
    return dict(zip(names, ramp, strict=True))
