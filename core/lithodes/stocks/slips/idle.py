"""Settings that are valid and do nothing, which a mistyped year or sex would also give."""

from collections.abc import Iterator

from lithodes.kinds.parameters import Change, Deviations
from lithodes.kinds.settings import walk
from lithodes.results import Finding, about_cases
from lithodes.stocks.length_based.fleets import AssumedF, LegalDiscards
from lithodes.stocks.length_based.lookups import fishing_seasons
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock


def _outside_the_years(settings: LengthBasedSettings) -> Iterator[str]:
    first, last = settings.population.years

    def misses(start: int, end: int) -> bool:
        # The year after the last has its own rates, for a survey as it opens.
        return end < first or start > last + 1

    for path, node in walk(settings):
        if isinstance(node, Change | Deviations | AssumedF) and node.years and misses(*node.years):
            yield f"{path}.years"
        elif isinstance(node, Deviations) and isinstance(node.start, dict):
            start, end = node.years or (first, last + 1)
            yield from (f"{path}.start.{year}" for year in node.start if not start <= year <= end)
        elif isinstance(node, LegalDiscards):
            yield from (f"{year} in {path}.years" for year in node.years if misses(year, year))
    for name, fleet in settings.fleets.items():
        if fleet.keeps_all_legal and misses(*fleet.keeps_all_legal):
            yield f"fleets.{name}.keeps_all_legal"


def _without_catch(stock: LengthBasedStock) -> Iterator[str]:
    fished, for_females = fishing_seasons(stock), fishing_seasons(stock, "female")
    for name, fleet in stock.settings.fleets.items():
        if (fishing := fleet.fishing) is None:
            continue
        if name not in fished:
            yield f"fleets.{name}.fishing"
            continue
        if fishing.female_deviations and name not in for_females:
            yield f"fleets.{name}.fishing.female_deviations"
        if assumed := fishing.assumed:
            start, end = assumed.mean_of_years
            if not any(start <= year <= end for year, _ in fished[name]):
                yield f"fleets.{name}.fishing.assumed"


def _for_two_sexes(settings: LengthBasedSettings) -> Iterator[str]:
    if settings.recruitment.male_share != 0.5:
        yield "recruitment.male_share"
    for name, fleet in settings.fleets.items():
        if fleet.fishing and fleet.fishing.female_log_offset != 0:
            yield f"fleets.{name}.fishing.female_log_offset"


def doubts_about_settings(stock: LengthBasedStock) -> list[Finding]:
    settings = stock.settings
    idle = {
        "they are outside the years that are modelled": list(_outside_the_years(settings)),
        "the catch table has no rows for them": list(_without_catch(stock)),
        "the model has no females": [] if settings.female else list(_for_two_sexes(settings)),
    }
    lead = "These settings have no effect, since"
    each = (about_cases("idle_setting", "doubt", f"{lead} {why}", idle[why]) for why in idle)
    return [one for found in each for one in found]
