"""What managers take from an assessment: its OFL, and the catch that a strategy allows."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from lithodes.advice.ofl import AdviceModel
from lithodes.assessment.length_based import FittedStock
from lithodes.kinds.model import Assessed
from lithodes.kinds.strategy import Worksheet
from lithodes.management.projection.areas import Names, populations
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.results import Tac
from lithodes.management.tac import advice_of, rules_of, set_tac

_OF_ONE_SEASON = ("fishery_closed", "tac_capped", "tac_above_abc", "area_above_its_share")


class Decision(NamedTuple):
    """For one area and year."""

    tac: float
    ofl: float
    last_mmb: float
    """The estimate for the year just ended."""


def decide(assessed: Assessed, policy: ProjectionSettings) -> dict[Names, Decision]:
    areas = dict(populations(assessed))
    if policy.policy == "strategy":
        tacs = [one.tac for one in _of_areas(set_tac(assessed, policy.strategy))]
    else:
        tacs = [_retained(one, policy) for one in areas.values()]
    return {
        names: Decision(tac, advice_of(one).ofl, one.result.mmb[-1].value)
        for (names, one), tac in zip(areas.items(), tacs, strict=True)
    }


def remarks_on_strategy(assessed: Assessed, policy: ProjectionSettings) -> dict[Names, Worksheet]:
    """What today's TAC says of the rule itself, such as what is unconfirmed."""
    if policy.policy != "strategy":
        return {}
    tacs = _of_areas(set_tac(assessed, policy.strategy))
    return {
        names: Worksheet(
            notes=[note for note in tac.notes if note not in one.result.notes],
            findings=[
                finding
                for finding in tac.findings
                if finding not in one.result.findings and finding.code not in _OF_ONE_SEASON
            ],
        )
        for (names, one), tac in zip(populations(assessed), tacs, strict=True)
    }


def _of_areas(tac: Tac) -> Iterator[Tac]:
    if not tac.parts:
        yield tac
    for part in tac.parts:
        yield from _of_areas(part)


def _retained(assessed: Assessed, policy: ProjectionSettings) -> float:
    """A policy that names an F is followed as the catch that the assessment says it would land."""
    if policy.catch is not None:
        return policy.catch
    stock, advice = assessed.stock, advice_of(assessed)
    governed = stock.settings.management.tac_fleets(rules_of(stock).directed_fleets)
    if policy.f is None:
        return math.fsum(one.retained for one in advice.fleets if one.fleet in governed)
    fitted: FittedStock = assessed.fitted
    adviser = AdviceModel(fitted.model.history, stock.settings.advice)
    values = adviser.at(fitted.fit.point.x, advice.f_msy or 0.0, policy.f)
    return math.fsum(values[fleet, "retained"] for fleet in governed)
