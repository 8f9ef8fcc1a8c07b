"""The number of recruits, their sex ratio and their sizes."""

import math
from dataclasses import replace

from lithodes.gmacs.convert import changes
from lithodes.gmacs.convert.context import Conversion, Table, logged
from lithodes.gmacs.convert.population import UNFISHED
from lithodes.stocks.length_based.vocabulary import Sex

_RECRUIT_DEVIATION_LIMIT = 12.0
_SEX_RATIO_LIMIT = 100.0
SEX_RATIO_SD = 2.0


def recruitment(work: Conversion) -> Table:
    core = work.control.biology.core
    table = {
        "log_mean": _log_mean(work),
        "deviations": _recruit_deviations(work),
        "log_sd": work.constant(core["log sigma R"]),
        "autocorrelation": work.constant(core["rho"]),
        "bias_correction": _bias_correction(work),
        **_stock_recruit(work),
    }
    if "stock_recruit" in table or table["log_mean"].keys() & {"blocks", "links", "deviations"}:
        table["autocorrelated"] = "recruits"
    if len(work.sexes) == 2:
        table |= {"per_sex": True, **_sex_ratio(work, table["deviations"]["years"])}
        if work.model.version.doubles_recruits_in_the_likelihood:
            table["expected_deviation"] = -math.log(2)
            work.note(
                f"GMACS {work.model.version} centres a two-sex stock's recruitment deviations on "
                "-log 2, a fault that 2.20.29 and 2.20.32 do not have; see expected_deviation."
            )
    return table


def _starts_unfished(work: Conversion) -> bool:
    return work.control.biology.general["initial conditions"] == UNFISHED


def _log_mean(work: Conversion) -> Table:
    core = work.control.biology.core
    line = core["log mean R"]
    if _starts_unfished(work):
        work.keep_unused("log_mean_R", line)
        return work.constant(core["log R0"])
    as_used = replace(
        line, slopes=[(series, power, logged(work, slope)) for series, power, slope in line.slopes]
    )
    if line.slopes:
        work.note("As in GMACS, the slopes of log mean R are the logs of those given.")
    if line.blocks and work.model.version.logs_recruitment_blocks:
        as_used.blocks = [(years, logged(work, block)) for years, block in line.blocks]
        work.note("As in GMACS before 2.20.34b, blocks of log mean R are the logs of those given.")
    return changes.parameter(work, as_used, "recruitment.log_mean", changes.RATE)


def _stock_recruit(work: Conversion) -> Table:
    biology = work.control.biology
    asked, core = biology.general["stock-recruit curve"], biology.core
    if not asked.whole(0, 1):
        work.keep_unused("steepness", core["steepness"])
        if not _starts_unfished(work):
            work.keep_unused("log_R0", core["log R0"])
        return {}
    if work.size.maturities == 2:
        raise asked.unsupported("Beverton-Holt with two maturity states, undefined in GMACS")
    if work.size.shells == 1 and any(one.by_size for one in biology.mortality):
        raise asked.unsupported("Beverton-Holt with one shell condition and M by size")
    work.note(
        "As in GMACS, the stock-recruit curve's unfished MMB is counted just after the molt; "
        'unfished_mmb = "at_mating" counts it when MMB is.'
    )
    is_shared = _starts_unfished(work)
    curve = {
        "type": "beverton_holt",
        "steepness": work.constant(core["steepness"]),
        "log_unfished": {"same_as": "recruitment.log_mean"}
        if is_shared
        else work.constant(core["log R0"]),
        "unfished_mmb": "after_molt" if work.size.shells == 2 else "after_all_molt",
    }
    return {"stock_recruit": curve}


def _sex_ratio(work: Conversion, years: list[int]) -> Table:
    general, name = work.control.biology.general, "logit_rec_prop_est"
    table: Table = {"years": years, "bounds": [-_SEX_RATIO_LIMIT, _SEX_RATIO_LIMIT]}
    if pinned := work.pinned(name):
        table["start"] = {str(year): value for year, value in enumerate(pinned, start=years[0])}
    if work.is_estimated(general["sex ratio phase"]):
        # ADMB centres these, so the initial sex ratio has no effect.
        return {"sex_ratio": table | {"sum_to_zero": True, "sd": SEX_RATIO_SD, "gmacs": name}}
    share = general["initial sex ratio"]
    if not 0 < share < 1:
        raise share.fault(f"should be between 0 and 1, not {share:g}")
    table.setdefault("start", math.log(share / (1 - share)))
    return {"sex_ratio": table | {"fixed": True, "gmacs": name}}


def recruit_sizes(work: Conversion, sex: Sex) -> Table:
    biology = work.control.biology
    table: Table = {
        "type": "gamma_above_smallest" if biology.general.get("recruit size option") else "gamma",
        "classes": biology.recruit_classes[work.sexes.index(sex)].whole(1, work.classes(sex)),
    }
    for ours, theirs in (("mean", "size"), ("scale", "scale")):
        table[ours] = work.constant(biology.core[f"recruit {theirs} of {sex}s"])
        if sex == "female":
            table[ours]["relative_to"] = f"male.recruit_sizes.{ours}"
    return table


def _recruit_deviations(work: Conversion) -> Table:
    general, size = work.control.biology.general, work.size
    given = general["first recruitment year"]
    first = given.whole(size.first_year, size.last_year) if given else size.first_year
    last = general["last recruitment year"].whole(first, size.last_year)
    table: Table = {
        "years": [first, last],
        "bounds": [-_RECRUIT_DEVIATION_LIMIT, _RECRUIT_DEVIATION_LIMIT],
    }
    if not work.is_estimated(general["recruitment phase"]):
        table["fixed"] = True
    if pinned := work.pinned("rec_dev_est"):
        table["start"] = {str(year): value for year, value in enumerate(pinned, start=first)}
    return {**table, "gmacs": "rec_dev_est"}


def _bias_correction(work: Conversion) -> Table | float:
    general = work.control.biology.general
    starts, full, falls, ends = (
        general[f"bias correction {when}"].whole()
        for when in ("starts", "is full", "falls", "ends")
    )

    def ramp(year: int) -> float:
        if year <= starts:
            return 0.0
        if year <= full:
            return (year - starts) / (full - starts)
        if year <= falls:
            return 1.0
        return (ends - year) / (ends - falls) if year <= ends else 0.0

    first, second, *later = map(ramp, work.size.years)
    if any(value != second for value in later):
        work.note(
            f"The bias correction is {second:g} in every year after the first: GMACS uses its "
            "ramp's value for the second year from then on."
        )
    if first == second:
        return second
    block = {"years": [work.size.first_year] * 2, "start": first, "fixed": True}
    return {"start": second, "fixed": True, "blocks": [block]}
