"""The directed fishery's totals for the whole season, from its catch rates to date."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lithodes.errors import InputError, Place
from lithodes.kinds.strategy import Worksheet
from lithodes.management.season.settings import SeasonSettings
from lithodes.management.season.ticket_slips import misweighed
from lithodes.management.season.tickets import Ticket

_MALES = ("legal", "sublegal")


class Amount(NamedTuple):
    crab: float
    pounds: float


@dataclass(frozen=True)
class Totals:
    retained: Amount
    caught: dict[str, Amount]
    """By sex, retained or not. Empty without observers."""


def _sum(tickets: Sequence[Ticket], column: str) -> float:
    return math.fsum(one.amounts.get(column, 0.0) for one in tickets)


def _rate(tickets: Sequence[Ticket], of: str, per: str) -> float:
    """Over the tickets that give both."""
    both = [one for one in tickets if of in one.amounts and per in one.amounts]
    for column in (per, of):
        if not _sum(both, column):
            problem = "is blank or adds up to zero, so it gives no rate"
            raise InputError(problem, Place(tickets[0].place.file), column)
    return _sum(both, of) / _sum(both, per)


def season_totals(
    landings: Sequence[Ticket],
    observer: Sequence[Ticket],
    settings: SeasonSettings,
    reserved_lb: float,
    sheet: Worksheet,
) -> Totals:
    """The TAC will be taken, and the rest of the season will fish as it has so far."""
    landed, wrong = _sum(landings, "retained_lb"), set(map(id, misweighed(landings, "retained")))
    sound = [one for one in landings if "retained" in one.amounts and id(one) not in wrong]
    if sound and len(sound) < len(landings):
        sheet.notes.append(
            f"The mean weight and catch rate leave out {len(landings) - len(sound)} of the "
            "landings, whose count of crab is blank or does not suit their pounds."
        )
    landings = sound or landings
    pounds = sheet.add(
        "Retained catch",
        max(settings.tac_lb + reserved_lb, landed),
        "lb",
        "the TAC and any reserved catch, or the landings if they are more",
    )
    if settings.mean_weight == "landings":
        weight = sheet.add(
            "Mean weight", _rate(landings, "retained_lb", "retained"), "lb", "of the crab landed"
        )
    elif not observer:
        raise InputError(
            'mean_weight = "observer" needs an observer table', Place(landings[0].place.file)
        )
    else:
        weight = _rate(observer, "legal_lb", "legal")
        sheet.add("Mean weight", weight, "lb", "of the legal males sampled")
    retained = Amount(sheet.add("Retained crab", pounds / weight, "crab"), pounds)
    cpue = sheet.add("Retained CPUE", _rate(landings, "retained", "pot_lifts"), "crab per pot lift")
    effort = sheet.add("Effort", retained.crab / cpue, "pot lifts", "retained crab / CPUE")
    if not observer:
        return Totals(retained, {})
    if not (sampled := _sum(observer, "pot_lifts")):
        problem = "adds up to zero, so it gives no rate"
        raise InputError(problem, Place(observer[0].place.file), "pot_lifts")
    raised = effort / sampled
    caught = {}
    for sex, groups in {"male": _MALES, "female": ("female",)}.items():
        if sex == "female" and "female" not in observer[0].amounts:
            continue
        crab, pounds = (
            raised * sum(_sum(observer, group + unit) for group in groups) for unit in ("", "_lb")
        )
        sheet.add(f"Total catch of {sex}s", crab, "crab", "observer CPUE x effort")
        sheet.add(f"Total catch of {sex}s, in pounds", pounds, "lb")
        caught[sex] = Amount(crab, pounds)
    return Totals(retained, caught)
