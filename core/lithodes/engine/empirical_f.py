"""The F that each year's known catch implies, to set beside F_OFL."""

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.known_catch import f_for
from lithodes.engine.year import Season
from lithodes.maths import Value


def empirical_f(history: History, gear_of: str | None = None) -> dict[int, Value]:
    """The sum of -ln(1 - H / B) over the seasons whose catch is known, if the stock has any.

    H is the biomass that is retained or dies after discarding. B is the biomass that one fleet's
    gear would retain as the season opens or, without a fleet, the legal biomass.
    """
    if not any(one.removals.catch_is_known for one in history.settings.calendar.seasons):
        return {}
    return {
        year: maths.add(
            f_for(_dead(history, season, year) / _exploitable(history, season, year, gear_of))
            for season in stepped.seasons.values()
            if season.removals.catch_is_known and season.fishing
        )
        for year, stepped in history.years.items()
    }


def _dead(history: History, season: Season, year: int) -> Value:
    return maths.add(
        ca.dot(
            season.exposed(group) * season.mortality(group).killed,
            history.rates.weight(group, year),
        )
        for group in season.numbers
    )


def _exploitable(history: History, season: Season, year: int, gear_of: str | None) -> Value:
    rates = history.rates
    shares = {
        sex: rates.gear(gear_of, sex, year).takes("retained") if gear_of else legal
        for sex, legal in rates.legal.items()
    }
    # A stock with nothing legal has an F that is huge, and still a number.
    return history.biomass(season.numbers, shares, year) + 1e-20
