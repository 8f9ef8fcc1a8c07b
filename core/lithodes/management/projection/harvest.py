"""Each area's F under a policy that knows the true numbers, by the rules of `assess` and `tac`."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from lithodes.assessment.combined.model import CombinedModel
from lithodes.kinds.future import Outcome
from lithodes.kinds.model import Assessed
from lithodes.management.abc_cap import Claim, capped
from lithodes.management.choice import asked_of_part, choose_strategy
from lithodes.management.projection.areas import Area, Areas, Names, faults_of
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.projection.strategy_paths import tac_by_path
from lithodes.management.tac import advice_of, rules_of
from lithodes.maths import Array

ByArea: TypeAlias = dict[Names, Array]


def fish_every_year(assessed: Assessed, areas: Areas, settings: ProjectionSettings) -> None:
    for _ in range(settings.years):
        for area in areas.values():
            area.open_year()
        for names, f in directed_f(assessed, areas, settings).items():
            areas[names].step(f)


def directed_f(assessed: Assessed, areas: Areas, settings: ProjectionSettings) -> ByArea:
    """In the year that is open."""
    if settings.f is not None:
        return dict.fromkeys(areas, np.full(settings.paths, settings.f))
    if settings.policy == "ofl":
        return f_ofl(assessed, areas)
    if settings.catch is not None:
        catches = dict.fromkeys(areas, np.full(settings.paths, settings.catch))
    else:
        claims = _claims(assessed, areas, settings.strategy, f_ofl(assessed, areas), ())
        catches = capped(assessed, dict(claims))
    return {names: areas[names].f_for(catch) for names, catch in catches.items()}


def f_ofl(assessed: Assessed, areas: Areas, names: Names = ()) -> ByArea:
    if not assessed.parts:
        return {names: areas[names].own_f_ofl()}
    own: ByArea = {}
    for name, part in assessed.parts.items():
        own |= f_ofl(part, areas, (*names, name))
    model = assessed.stock.settings
    if not (isinstance(model, CombinedModel) and model.combine == "pooled"):
        return own
    mmb = np.sum([areas[key].at(f).mmb for key, f in own.items()], axis=0)
    status = mmb / np.sum([areas[key].future.b_msy for key in own], axis=0)
    return {key: _f_at_status(areas[key], status) for key in own}


def _f_at_status(area: Area, status: Array) -> Array:
    rule = area.future.rule
    shares = [rule.share_of_f_msy(rule.level(one), one) for one in status.tolist()]
    f: Array = area.future.f_msy * np.array(shares, dtype=float)
    return f


def _claims(
    assessed: Assessed, areas: Areas, asked: Mapping[str, Any], limits: ByArea, names: Names
) -> Iterator[tuple[Names, Claim]]:
    if not assessed.parts:
        area = areas[names]
        yield names, _claim(area, _by_strategy(area, asked), area.at(limits[names]))
    for name, part in assessed.parts.items():
        own = asked_of_part(assessed.stock, name, asked)
        yield from _claims(part, areas, own, limits, (*names, name))


def _by_strategy(area: Area, asked: Mapping[str, Any]) -> Array:
    strategy, notes = choose_strategy(area.assessed.stock, asked)
    area.sheet.notes += notes
    with faults_of(area.assessed):
        abundance = area.future.abundance()
        tac = tac_by_path(strategy, abundance, len(area.future.f_msy), area.sheet)
    area.sheet.findings += abundance.units.findings
    return tac


def _claim(area: Area, tac: Array, at_f_ofl: Outcome) -> Claim:
    stock, advice = area.assessed.stock, advice_of(area.assessed)
    # An ABC by P* keeps this year's ratio to the OFL.
    abc_share = rules_of(stock).abc.abc(1.0, (advice.ofl_se or 0.0) / (advice.ofl or 1.0))
    _, retained, directed_dead, other_dead = at_f_ofl
    abc = (directed_dead + other_dead) * (abc_share or 0.0)
    retained_share = retained / np.maximum(directed_dead, np.finfo(float).tiny)
    if outside := area.outside:
        # At F_OFL these fleets divide F with the TAC's, so their catches keep today's proportion.
        directed = rules_of(stock).directed_fleets
        theirs = sum(one.ofl for one in advice.fleets if one.fleet in outside.fleets)
        governed = sum(one.ofl for one in advice.fleets if one.fleet in directed) - theirs
        other_dead = other_dead - directed_dead * theirs / (governed or 1.0) + outside.recent_dead
    return Claim(tac, abc, other_dead, retained_share, stock.settings.management)
