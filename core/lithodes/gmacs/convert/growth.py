"""Growth, molting and maturing."""

from lithodes.gmacs.control_biology import Process
from lithodes.gmacs.convert import changes
from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.parameter_lines import Line
from lithodes.maths import HALF_LOG_TWO_PI
from lithodes.stocks.length_based.vocabulary import Sex

GIVEN, ALWAYS, LOGISTIC, FREE = range(4)
_SIZE_TRANSITION, _NORMAL = 2, 8
_ON_MOLT_STEPS = 8
DISTRIBUTIONS = {3: "gamma_increment", 4: "gamma_size", _NORMAL: "normal_increment"}
_VON_BERTALANFFY = {
    5: ("log_sd_k",),
    6: ("log_sd_l_infinity",),
    7: ("log_sd_l_infinity", "log_sd_k"),
}
_POWER_LAW = 4
MEANS = {
    1: ("", ("intercept", "decline")),
    _POWER_LAW: ("power_law", ("log_factor", "exponent")),
    5: ("two_sizes", ("small", "small_after", "large", "large_after")),
}


def molting_and_growth(work: Conversion, sex: Sex) -> Table:
    own = {
        name: by_sex[work.sexes.index(sex)]
        for name, by_sex in work.control.biology.processes.items()
    }
    if (
        own["growth"].controls["type"] == _SIZE_TRANSITION
        and own["molt"].controls["type"] != ALWAYS
    ):
        raise own["growth"].controls["type"].fault("a size transition matrix needs molt type 1")
    table: Table = {
        "molt": _chance(work, own["molt"], f"{sex}.molt"),
        "growth": _growth(work, own["growth"], sex),
    }
    if "maturing" in own:
        table["maturing"] = _chance(work, own["maturing"], f"{sex}.maturing")
    if work.classes(sex) < len(work.sizes):
        table["largest_size"] = work.sizes.breaks[work.classes(sex) - 1]
    return table


def _named(work: Conversion, path: str, names: tuple[str, ...], lines: list[Line]) -> Table:
    return {
        name: changes.parameter(work, line, f"{path}.{name}", changes.GROWTH)
        for name, line in zip(names, lines, strict=False)
    }


def _chance(work: Conversion, process: Process, path: str) -> Table:
    kind, is_maturing = process.controls["type"], path.endswith("maturing")
    if kind == GIVEN:
        for year, period in process.periods.items():
            if process.given[period] != process.given[0] and year in work.size.years:
                work.add_curve(path, year, process.given[period][0][0], process.given[period][0])
        return {"type": "by_class", "values": list(work.by_size(process.given[0][0]).values())}
    if kind == ALWAYS:
        if is_maturing:
            raise kind.unsupported("maturing type 1, with which no crab matures in GMACS")
        return {"type": "always"}
    if kind == LOGISTIC and not is_maturing:
        return {
            "type": "declining_logistic",
            **_named(work, path, ("size_50", "cv"), process.lines),
        }
    first, *others = process.lines
    for at, line in enumerate(others, start=2):
        work.keep_unused(f"{path}_parameter_{at}", line)
    if kind == LOGISTIC:
        work.note(
            f"As in GMACS, {path} falls with size, and takes its first parameter for its CV too."
        )
        own = _named(work, path, ("size_50",), [first])
        return {"type": "declining_logistic", **own, "cv": {"same_as": f"{path}.size_50"}}
    work.note(f"As in GMACS, every class of {path} has the first class's value.")
    if not is_maturing:
        steps = len(others) * len(periods_of(work, process))
        constant = work.penalty_weight(_ON_MOLT_STEPS) * steps * HALF_LOG_TWO_PI
        work.add_constant("penalties", constant, "GMACS penalizes steps in molting that are zero")
    value = changes.parameter(work, first, f"{path}.values[1]", changes.GROWTH)
    return {
        "type": "by_class",
        "values": [value, *[{"same_as": f"{path}.values[1]"}] * len(others)],
    }


def periods_of(work: Conversion, process: Process) -> list[int]:
    """The first year of each of the periods that GMACS numbers from one."""

    def period(year: int) -> object:
        def within(years: tuple[int, int]) -> bool:
            return years[0] <= year <= years[1]

        if process.given:
            return process.periods[year]
        return tuple(
            year
            if any(map(within, line.periods))
            else tuple(within(years) for years, _ in line.blocks)
            for line in process.lines
        )

    return sorted({period(year): year for year in reversed(work.size.years)}.values())


def _growth(work: Conversion, process: Process, sex: Sex) -> Table:
    kind, path, lines = process.controls["type"], f"{sex}.growth", process.lines
    if process.given:
        return _given_growth(work, process, path)
    if kind in _VON_BERTALANFFY:
        work.note("Von Bertalanffy growth differs a little from GMACS's coarser integrals.")
        names = ("l_infinity", "k", *_VON_BERTALANFFY[int(kind)])
        return {"type": "von_bertalanffy", **_named(work, path, names, lines)}
    table: Table = {"type": kind.means(DISTRIBUTIONS)}
    form = process.controls["increment type"].whole(1, 5)
    if kind == _NORMAL and (form == _POWER_LAW or work.classes(sex) < len(work.sizes)):
        raise kind.unsupported(
            "normal increments with increment type 4, or for a sex with fewer classes"
        )
    if form in MEANS:
        key, names = MEANS[form]
        means = _named(work, f"{path}.{key}" if key else path, names, lines)
        table |= {key: means} if key else means
    else:
        by_class = tuple(f"by_class[{at + 1}]" for at in range(work.classes(sex)))
        table["by_class"] = list(_named(work, path, by_class, lines).values())
        for at, line in enumerate(lines[len(by_class) : -1], start=len(by_class) + 1):
            work.keep_unused(f"{sex}_increment_{at}", line)
    return table | _named(work, path, (spread_of(kind, form),), lines[-1:])


def spread_of(kind: float, form: int) -> str:
    """Our name for the last parameter of a type of growth."""
    return "sd" if kind == _NORMAL else "log_scale" if form == _POWER_LAW else "scale"


def _given_growth(work: Conversion, process: Process, path: str) -> Table:
    for at, line in enumerate(process.lines, start=1):
        work.keep_unused(f"{path}_parameter_{at}", line)
    # GMACS writes a column for each class before the molt.
    matrices = [list(zip(*given, strict=True)) for given in process.given]
    for year, period in process.periods.items():
        if period and year in work.size.years:
            for size, row in zip(work.sizes.breaks, matrices[period], strict=False):
                work.add_curve(path, year, row[0], row, from_size=size)
    return {"type": "table", "rows": [list(map(float, row)) for row in matrices[0]]}
