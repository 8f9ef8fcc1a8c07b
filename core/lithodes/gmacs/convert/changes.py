"""Blocks, environmental links and random walks, which GMACS defines anew for each process."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

from lithodes.gmacs.convert.context import Conversion, Scale, Table
from lithodes.gmacs.parameter_lines import Line, Period
from lithodes.gmacs.tokens import Cells
from lithodes.kinds.settings import each_year

ACTIONS = {1: "adds", 2: "multiplies", 3: "exponential"}
_CUMULATIVE = 10
_DEVIATION_LIMIT = 12.0
ON_DEVIATIONS = 13


@dataclass(frozen=True)
class Rules:
    walks: Mapping[int, str]
    """How each code of the random walk column acts."""
    scale: Scale = "natural"
    """GMACS changes the number that it estimates, which for some is the logarithm."""
    by_block_function: bool = False
    """That column makes blocks exponential. Otherwise each block's own `relative` does."""
    can_accumulate: bool = False


_ALL_WALKS = ACTIONS | {_CUMULATIVE + code: action for code, action in ACTIONS.items()}
GROWTH = Rules(dict.fromkeys(ACTIONS, "exponential"))
SELECTIVITY = Rules({1: "exponential", 2: "adds"}, "log")
RATE = Rules(_ALL_WALKS, by_block_function=True, can_accumulate=True)
EXTRA_CV = Rules(_ALL_WALKS, "log", by_block_function=True, can_accumulate=True)


def parameter(work: Conversion, line: Line, path: str, rules: Rules) -> Table:
    """`path` is where it will stand in the stock's settings."""
    return work.number(line, rules.scale) | changes(work, line, path, rules)


def changes(work: Conversion, line: Line, path: str, rules: Rules) -> Table:
    found = {
        "blocks": _blocks(work, line, path, rules),
        "links": _links(work, line, path, rules) if line.slopes else [],
        "deviations": _deviations(work, line, path, rules) if line.first_deviation else [],
    }
    return {name: listed for name, listed in found.items() if listed}


def _acting(action: str, rules: Rules) -> Table:
    return {"acts": action} | ({"on_log": True} if rules.scale == "log" else {})


def _blocks(work: Conversion, line: Line, path: str, rules: Rules) -> list[Table]:
    found = []
    for at, (pieces, (_, block)) in enumerate(zip(_pieces(line), line.blocks, strict=True)):
        flag = (
            line.variation.get("block function")
            if rules.by_block_function
            else block.cells["relative"]
        )
        number, action = work.number(block, rules.scale), {}
        if flag is not None and flag.whole(0, 1):
            action = _acting("exponential", rules)
            if rules.scale == "log":
                # The exponential of the logarithm that GMACS estimates is the number itself.
                action["acts"] = "multiplies"
            if pieces != [line.blocks[at][0]]:
                raise flag.unsupported("relative or exponential blocks that overlap")
            if not rules.by_block_function and any(
                a <= work.size.first_year <= b for (a, b), _ in line.blocks
            ):
                raise flag.unsupported("relative blocks where one covers the first year")
        if not pieces:
            work.keep_unused(f"{path}_hidden_block_{at + 1}", block, rules.scale)
        for piece in pieces:
            found.append({"years": list(piece), **action, **number})
            number = {"same_as": f"{path}[{pieces[0][0]}-{pieces[0][1]}]"}
    return found


def _pieces(line: Line) -> list[list[Period]]:
    """For each block, the stretches of years that no later block takes from it."""
    spans = [years for years, _ in line.blocks]
    edges = sorted({edge for first, last in spans for edge in (first, last + 1)})

    def owner(stretch: Period) -> int | None:
        covering = (at for at, (first, last) in enumerate(spans) if first <= stretch[0] <= last)
        return max(covering, default=None)

    pieces: list[list[Period]] = [[] for _ in spans]
    for at, run in groupby(pairwise(edges), owner):
        if at is not None:
            stretches = list(run)
            pieces[at].append((stretches[0][0], stretches[-1][1] - 1))
    return pieces


def _links(work: Conversion, line: Line, path: str, rules: Rules) -> list[Table]:
    if not work.model.version.has_random_walks and (rules is GROWTH or "mortality" in path):
        work.note(
            f"The environmental link on {path} acts as documented. GMACS {work.model.version} "
            "reads an unset value there, so its results will differ."
        )
    action, links = _acting(line.variation["environmental link"].means(ACTIONS), rules), []
    for at, period in enumerate(line.periods):
        slopes = [
            {"covariate": _covariate(work, series, period)}
            | ({"power": power} if power > 1 else {})
            | ({"same_as": f"{path}.links[1].slopes[{term}]"} if at else work.number(slope))
            for term, (series, power, slope) in enumerate(line.slopes, start=1)
        ]
        links.append({"years": list(period), **action, "slopes": slopes})
    return links


def _covariate(work: Conversion, series: Cells, period: Period) -> str:
    """Add a period's values to the covariates table, and give their name there."""
    number = series["series"]
    if not (given := work.environment.get(number)):
        raise number.fault(f"the data file has no environmental series {number:g}")
    name, mean, sd = f"series_{number:g}", 0.0, 1.0
    if series.get("first year") != series.get("last year"):
        first = series["first year"].whole(work.size.first_year, work.size.last_year)
        last = series["last year"].whole(first, work.size.last_year)
        values = [float(given.get(year, 0.0)) for year in range(first, last + 1)]
        name = f"{name}_standardized_{first}_{last}"
        mean, sd = statistics.mean(values), statistics.pstdev(values)
        if not sd:
            raise number.fault(f"this series does not vary from {first} to {last}")
    first, last = max(period[0], work.size.first_year), min(period[1], work.size.last_year + 1)
    for year in range(first, last + 1):
        if year not in given and year in work.size.years:
            work.note(
                f"Environmental series {number:g} is zero in years with no value, as in GMACS."
            )
        if (name, year) not in work.covariates:
            work.covariates.add((name, year))
            value = (given.get(year, 0.0) - mean) / sd
            work.add_row("covariates", number, covariate=name, year=year, value=value)
    return name


def _deviations(work: Conversion, line: Line, path: str, rules: Rules) -> list[Table]:
    code, version = line.variation["random walk"], work.model.version
    shared = _acting(code.means(rules.walks), rules)
    if rules is SELECTIVITY and not version.has_additive_selectivity_deviations:
        shared["acts"] = "exponential"
    if code > _CUMULATIVE:
        if not version.has_random_walks:
            raise code.unsupported(f"a random walk in GMACS {version}, which keeps its first step")
        shared["random_walk"] = True
    shared["bounds"] = [-_DEVIATION_LIMIT, _DEVIATION_LIMIT]
    if work.control.biology.general["deviation phase"] <= 0:
        shared["fixed"] = True
    work.note(
        "Each parameter has its own yearly deviations. GMACS looks them up by position, and can "
        "take another parameter's or none."
    )
    stretches = [(period, 1.0) for period in line.periods]
    if rules.can_accumulate and not version.has_random_walks:
        work.note(f"As in GMACS {version}, deviations count double after a block's first year.")
        halves = [[((a, a), 1.0), ((a + 1, b), 2.0)] for a, b in line.periods]
        stretches = [
            (years, scale) for both in halves for years, scale in both if years[0] <= years[1]
        ]
    found, number = [], line.first_deviation
    for period, scale in stretches:
        names = {year: f"par_devs[{number + at}]" for at, year in enumerate(each_year(period))}
        starts = {str(year): one[0] for year, name in names.items() if (one := work.pinned(name))}
        found.append(
            {"years": list(period), **shared}
            | ({"scale": scale} if scale != 1 else {})
            | ({"start": starts} if starts else {})
            | {"gmacs": list(names.values())}
        )
        number += len(names)
    if weight := work.penalty_weight(ON_DEVIATIONS):
        sd = line.variation["random walk sigma"].positive()
        work.penalties.append(
            {"type": "normal", "on": f"{path}.deviations", "weight": weight, "sd": sd}
        )
    return found
