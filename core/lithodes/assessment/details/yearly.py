"""The population and its fisheries, year by year, as recorded expressions."""

from collections import defaultdict
from typing import TypeAlias

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.maths import Value

Recorded: TypeAlias = dict[tuple[str, str], dict[int, Value]]
"""By fleet and kind of crab, then by year."""

# Lets a stock with no legal or mature males have a rate that is still a number.
_NEXT_TO_NONE = 1e-20


def _recorded() -> Recorded:
    return defaultdict(lambda: defaultdict(float))


def abundance(history: History) -> Recorded:
    rates, found = history.rates, _recorded()
    for year in history.settings.years:
        for group, crab in history.numbers(year, history.settings.calendar.names[0]).items():
            found["", f"all {group.sex}s"][year] += maths.total(crab)
            found["", f"mature {group.sex}s"][year] += ca.dot(crab, rates.mature_share(group))
            if group.sex == "male":
                found["", "legal males"][year] += ca.dot(crab, rates.legal["male"])
    return found


def fishing_mortality(history: History) -> Recorded:
    found = _recorded()
    for year, stepped in history.years.items():
        for season in stepped.seasons.values():
            for fleet, effort in season.fishing.items():
                for sex, f in effort.f.items():
                    found[fleet, sex][year] += f
    return found


def directed_f(history: History) -> dict[int, Value]:
    """As in the OFL, a fleet that fishes in several seasons counts with their mean or last."""
    advice = history.settings.advice
    if advice is None:
        return {}
    found: dict[int, Value] = dict.fromkeys(history.settings.years, 0.0)
    for fleet in advice.directed_fleets:
        for year in found:
            if each := history.f_in_year(fleet, year, advice.yearly_f == "last_season"):
                found[year] += maths.add(each) / len(each)
    return found


def removals(history: History) -> tuple[Recorded, Recorded, dict[int, Value]]:
    """Retained biomass and dead discards by fleet, and the number of males landed."""
    retained, dead_discards = _recorded(), _recorded()
    landed: dict[int, Value] = dict.fromkeys(history.settings.years, 0.0)
    for year, stepped in history.years.items():
        for season in stepped.seasons.values():
            for group in season.numbers if season.fishing else ():
                exposed, weight = season.exposed(group), history.rates.weight(group, year)
                for fleet, effort in season.fishing.items():
                    gear, at_f = effort.gear[group.sex], exposed * effort.f[group.sex]
                    lands = history.settings.fleets[fleet].lands(group.sex)
                    kept = at_f * (gear.takes("retained") if lands else 0.0)
                    retained[fleet, ""][year] += ca.dot(kept, weight)
                    dead_discards[fleet, ""][year] += ca.dot(at_f * gear.killed - kept, weight)
                    if group.sex == "male":
                        landed[year] += maths.total(kept)
    return retained, dead_discards, landed


def exploitation(landed: dict[int, Value], present: Recorded) -> Recorded:
    return {
        ("", crab): {
            year: count / (present["", crab][year] + _NEXT_TO_NONE)
            for year, count in landed.items()
        }
        for crab in ("legal males", "mature males")
    }
