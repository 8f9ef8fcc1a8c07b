"""GMACS's OFL depends on which years had catch. Other years can often stand for the stock's."""

import math
from itertools import combinations_with_replacement

from lithodes.gmacs.export.catches import handling_mortality
from lithodes.gmacs.export.context import Export
from lithodes.gmacs.parameter_lines import Period
from lithodes.kinds.parameters import Block, Change
from lithodes.kinds.settings import each_year, walk
from lithodes.results import listed
from lithodes.stocks.length_based.advice import AdviceSettings
from lithodes.stocks.length_based.lookups import fishing_seasons, given_curves, weights


def _with_the_same(work: Export, owners: tuple[str, ...], years: Period) -> list[int]:
    """The years in which some settings' curves are what they are in all of these."""
    changes = {
        year + after
        for path, year in given_curves(work.stock)
        if path.startswith(owners)
        for after in (0, 1)
    }
    for path, node in walk(work.settings):
        if isinstance(node, Change) and path.startswith(owners):
            first, last = node.years
            changes |= {first, last + 1} if isinstance(node, Block) else {*range(first, last + 2)}

    def period(year: int) -> int:
        return sum(one <= year for one in changes)

    return [
        one for one in work.settings.years if period(years[0]) == period(one) == period(years[1])
    ]


def gear_years(work: Export, years: Period) -> Period:
    """GMACS has no handling mortality in a year with no catch, and averages that in."""
    rates = handling_mortality(work)
    fished = {name: {year for year, _ in one} for name, one in fishing_seasons(work.stock).items()}

    def mean(fleet: str, span: Period, as_gmacs: bool) -> float:
        own = (one for one in each_year(span) if not as_gmacs or one in fished[fleet])
        return sum(rates[fleet, one] for one in own) / len(each_year(span))

    ours = {name: mean(name, years, False) for name in fished}
    alike = list(combinations_with_replacement(_with_the_same(work, ("fleets.",), years), 2))
    for span in (years, *reversed(alike)):
        if all(math.isclose(mean(name, span, True), ours[name]) for name in fished):
            if span != years:
                work.note(
                    f"GMACS takes the OFL's gear from {span[0]} to {span[1]}, which gives it the "
                    "stock's mean. It has no handling mortality in a year with no catch."
                )
            return span
    for name, own in fished.items():
        if idle := [year for year in each_year(years) if year not in own and rates[name, year]]:
            work.departures.append(
                f"advice.selectivity_years: GMACS has no handling mortality for {name} in "
                f"{listed(idle)}, with no catch. To agree, give it 0 then in the "
                "handling_mortality table"
            )
    return years


def growth_year(work: Export, advice: AdviceSettings) -> int:
    """GMACS's F35% has only the fleets and seasons with catch in its year of growth."""
    year, fished = advice.growth_year or work.last_year, fishing_seasons(work.stock).items()

    def fishing_in(when: int | None) -> set[tuple[str, int]]:
        return {(name, at) for name, times in fished for own, at in times if when in (None, own)}

    wanted = fishing_in(advice.equilibrium_fleets_year)
    if advice.rule.name != "tier3" or fishing_in(year) == wanted:
        return year
    owners = tuple(f"{sex}.{one}" for sex in work.sexes for one in ("growth", "molt", "maturing"))
    at_size = [weights(work.stock, stage) for stage in work.stages]
    for other in reversed(_with_the_same(work, owners, (year, year))):
        if fishing_in(other) == wanted and all((one[other] == one[year]).all() for one in at_size):
            work.note(
                f"GMACS takes the OFL's growth from {other}, since its F35% leaves out a fleet "
                f"with no catch in that year. Growth is the same as in {year}."
            )
            return other
    work.departures.append(
        "advice.equilibrium_fleets_year: GMACS's F35% has only the fleets and seasons with catch "
        f"in the growth_year. To agree, set it to {year}"
    )
    return year
