"""Blocks, environmental links and yearly deviations, in the forms that GMACS has for a process."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from lithodes.gmacs.convert import changes as theirs
from lithodes.gmacs.export.context import Export, Slot, code_of
from lithodes.gmacs.export.lines import Line, LineScale, Phase, constant, line
from lithodes.gmacs.export.penalties import Penalties
from lithodes.gmacs.parameter_lines import Period
from lithodes.gmacs.versions import Layout
from lithodes.kinds.parameters import Block, Change, Link, Varying
from lithodes.kinds.settings import each_year
from lithodes.stocks.length_based.tables import CovariateRow

_STANDARD = 1e-6


@dataclass(frozen=True)
class Process:
    """What can change in it. It has no links or deviations that GMACS is known to misapply."""

    rules: theirs.Rules
    phase: Phase
    runs_a_year_on: bool = False
    """GMACS has a value for the year after the last."""
    has_relative_blocks: bool = True
    has_links: bool = True
    has_deviations: bool = False
    has_trend: bool = False
    block_scale: LineScale | None = None
    slope_scale: LineScale = "natural"


def varying(
    work: Export, penalties: Penalties, estimable: Any, path: str, process: Process
) -> Line:
    found = line(work, estimable, path, process.phase, process.rules.scale)
    if isinstance(node := work.shared(estimable), Varying):
        add_changes(work, penalties, found, node, work.name_of(node, path), process)
    return found


def add_changes(
    work: Export, penalties: Penalties, main: Line, node: Varying, path: str, process: Process
) -> None:
    if node.trend and not process.has_trend:
        work.refuse(f"{path}.trend", "GMACS has a spline over years only for natural mortality")
    _blocks(work, main, node, path, process)
    kinds = [kind for kind in ("blocks", "links", "deviations") if getattr(node, kind)]
    if len(kinds) > 1 and (not process.rules.by_block_function or "blocks" not in kinds):
        work.refuse(path, f"GMACS cannot have {' and '.join(kinds)} together here")
    if node.links:
        _links(work, main, node.links, f"{path}.links", process)
    if node.deviations:
        _deviations(work, penalties, main, node, path, process)


def _within(work: Export, years: Period, process: Process) -> Period | None:
    """GMACS writes past its arrays for a year that the model does not have."""
    first = max(years[0], work.first_year)
    last = min(years[1], work.last_year + process.runs_a_year_on)
    return (first, last) if first <= last else None


def _is_relative(work: Export, block: Block, path: str, process: Process) -> bool:
    if block.acts == "replaces" and not block.on_log:
        return False
    is_log = process.rules.scale == "log"
    allowed = ("multiplies", True) if is_log else ("exponential", False)
    if not process.has_relative_blocks or (block.acts, block.on_log) != allowed:
        work.refuse(path, f"GMACS has no block that acts as {block.acts!r} here")
    return True


def _blocks(work: Export, main: Line, node: Varying, path: str, process: Process) -> None:
    spans: dict[int, tuple[Period, Block]] = {}
    for block in sorted(node.blocks, key=lambda one: one.years):
        if years := _within(work, block.years, process):
            # Pieces that share a parameter are one block, which later blocks then interrupt.
            key = id(block if work.fixed_value(block) is not None else work.shared(block))
            spans[key] = ((spans[key][0] if key in spans else years)[0], years[1]), block
    for (first, last), block in spans.values():
        name = f"{path}[{first}-{last}]"
        extra = constant(
            work, block, name, process.phase, process.block_scale or process.rules.scale
        )
        extra.cells["relative"] = _is_relative(work, block, name, process)
        main.extras.append(extra)
    main.cells["block group"] = work.block_group([years for years, _ in spans.values()])
    if process.rules.by_block_function and main.extras:
        main.cells["block function"], *others = {one.cells["relative"] for one in main.extras}
        if others:
            work.refuse(f"{path}.blocks", "in GMACS, all of these must act alike")


def _action(changes: tuple[Change, ...], process: Process) -> str | None:
    """How they all act, if that is one way and on the scale that GMACS estimates."""
    (acts, on_log), *others = {(one.acts, one.on_log) for one in changes}
    return None if others or on_log != (process.rules.scale == "log") else acts


def _links(work: Export, main: Line, links: tuple[Link, ...], path: str, process: Process) -> None:
    if not process.has_links or not work.layout.since(Layout.TREATMENTS):
        work.refuse(path, f"GMACS {work.version} does not apply a link here as documented")
        return
    code = code_of(_action(links, process), theirs.ACTIONS)
    terms = {tuple((s.covariate, s.power, id(work.shared(s))) for s in one.slopes) for one in links}
    if code is None or len(terms) > 1:
        work.refuse(path, "GMACS has one set of slopes for a parameter, acting on its own scale")
    periods = [years for one in links if (years := _within(work, one.years, process))]
    by_series: dict[str, list[Any]] = {}
    for slope in sorted(links[0].slopes, key=lambda one: one.power):
        by_series.setdefault(slope.covariate, []).append(slope)
    treatment = []
    for name, slopes in by_series.items():
        if [one.power for one in slopes] != list(range(1, len(slopes) + 1)):
            work.refuse(path, f"GMACS has each power of {name} once, from the first up")
        treatment.append({**_series(work, name, path), "degree": len(slopes)})
        for slope in slopes:
            label = work.name_of(slope, path)
            main.extras.append(constant(work, slope, label, Phase.FINE, process.slope_scale))
    work.treatments.append(treatment)
    main.cells |= {
        "environmental link": code or 0,
        "environmental variable": len(work.treatments),
        "random walk block group": work.block_group(periods),
    }


def covariate(work: Export, name: str) -> dict[int, float]:
    rows = (row for row in work.stock.rows(CovariateRow) if row.covariate == name)
    years = range(work.first_year, work.last_year + 2)
    return dict(sorted((row.year, row.value) for row in rows if row.year in years))


def _series(work: Export, name: str, path: str) -> dict[str, float]:
    if name not in work.covariates:
        work.covariates.append(name)
    # GMACS standardizes a series over some years, unless those are a single one.
    is_as_given = work.layout.since(Layout.ECONOMIC_YIELD)
    years = (work.first_year,) * 2 if is_as_given else _standard_years(work, name)
    if years is None:
        reason = f"GMACS {work.version} standardizes a series, so give {name} a mean of 0"
        work.refuse(path, f"{reason} and an sd of 1 over some of the model's years")
    first, last = years or work.settings.population.years
    return {"series": work.covariates.index(name) + 1, "first year": first, "last year": last}


def _standard_years(work: Export, name: str) -> Period | None:
    """Over which the series already has a mean of zero and an sd of one."""
    given = covariate(work, name)
    for years in combinations((year for year in given if year <= work.last_year), 2):
        values = np.array([given.get(year, 0.0) for year in each_year(years)])
        if abs(values.mean()) + abs(values.std() - 1) < _STANDARD:
            return years
    return None


def _deviations(
    work: Export, penalties: Penalties, main: Line, node: Varying, owner: str, process: Process
) -> None:
    path, rules, first = f"{owner}.deviations", process.rules, node.deviations[0]
    main.cells["random walk sigma"] = penalties.on_deviations(path)
    if not process.has_deviations:
        work.refuse(path, f"GMACS {work.version} does not apply deviations here as documented")
        return
    walks = rules.walks if rules.can_accumulate else {1: "exponential"}
    codes = [code for code, acts in walks.items() if acts == _action(node.deviations, process)]
    if not codes or (first.random_walk and not work.version.has_random_walks):
        work.refuse(path, f"GMACS {work.version} has no deviations that act in this way")
    doubles = rules.can_accumulate and not work.version.has_random_walks
    periods: list[Period] = []
    declared = {one.name: one for one in work.declared_in(path)}
    for change in sorted(node.deviations, key=lambda one: one.years):
        if _within(work, change.years, process) != change.years:
            work.refuse(path, "GMACS has no deviations outside the model's years")
        # Where deviations count double after a block's first year, each year opens a block.
        if doubles and change.scale == 2 and periods and periods[-1][1] + 1 == change.years[0]:
            periods[-1] = periods[-1][0], change.years[1]
        else:
            work.only(change, path, *type(change).model_fields.keys() - {"scale", "sum_to_zero"})
            periods += (
                [(one, one) for one in each_year(change.years)] if doubles else [change.years]
            )
        for own in (declared[f"{path}[{year}]"] for year in each_year(change.years)):
            main.deviations.append(Slot(None if own.fixed else own.name, own.start, 0.0))
    main.cells["random walk"] = (codes or [0])[-1 if first.random_walk else 0]
    main.cells["random walk block group"] = work.block_group(periods)
