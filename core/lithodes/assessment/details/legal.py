"""Legal males by year. Equations are those of Appendix A of the 2023 Aleutian assessment."""

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.year import Numbers
from lithodes.maths import Array, Value

# Lets a stock with no legal or mature males have a rate that is still a number.
NEXT_TO_NONE = 1e-20


def _males(history: History, year: int) -> Numbers:
    opening = history.numbers(year, history.settings.calendar.names[0])
    return {group: crab for group, crab in opening.items() if group.sex == "male"}


def _directed(history: History) -> list[str]:
    """Without rules for advice, they are the fleets that land males."""
    settings = history.settings
    if settings.advice:
        return list(settings.advice.directed_fleets)
    fleets = ((name, settings.fleets[name]) for name in history.f)
    return [
        name
        for name, fleet in fleets
        if fleet.lands("male") and (fleet.curve("retention", "male") or fleet.keeps_all_legal)
    ]


def legal_biomass(history: History, is_legal: Array) -> dict[int, Value]:
    return {
        year: history.biomass(_males(history, year), {"male": is_legal}, year)
        for year in history.settings.years
    }


def exploited_biomass(history: History, is_legal: Array) -> dict[int, Value]:
    """A.26, by the gear that sets the OFL or else by that of the first directed fleet."""
    advice, fleets = history.settings.advice, _directed(history)
    if advice and advice.two_seasons:
        fleets = [advice.two_seasons.gear_of]
    return {
        year: history.biomass(
            _males(history, year),
            {"male": history.rates.gear(fleet, "male", year).takes("retained") * is_legal},
            year,
        )
        for fleet in fleets[:1]
        for year in history.settings.years
    }


def harvest_rate(history: History, is_legal: Array) -> dict[int, Value]:
    """A.25: the legal males that were retained or died as discards, over those at the start."""
    fleets, found = _directed(history), {}
    for year, stepped in history.years.items() if fleets else ():
        males = _males(history, year)
        dead = maths.add(
            effort.f["male"] * ca.dot(season.exposed(group) * effort.gear["male"].killed, is_legal)
            for season in stepped.seasons.values()
            for fleet, effort in season.fishing.items()
            if fleet in fleets
            for group in males
        )
        present = maths.add(ca.dot(crab, is_legal) for crab in males.values())
        found[year] = dead / (present + NEXT_TO_NONE)
    return found
