"""What a length-based model's own yearly deviations come to: recruits, F and so on."""

from collections.abc import Iterator
from typing import NamedTuple

from lithodes import maths
from lithodes.assessment.details.parameters.slots import in_words
from lithodes.engine.history import History
from lithodes.maths import Value
from lithodes.results.tables import PER_YEAR


class Deviation(NamedTuple):
    parameter: str
    label: str
    years: str
    value: Value
    unit: str
    estimated_as: str
    prior: str = ""


def deviations_of(history: History) -> Iterator[Deviation]:
    """Under every name that one could have. The tape knows which of them it declared."""
    yield from _of_recruits(history)
    for name, fleet in history.settings.fleets.items():
        if fleet.fishing and name in history.f:
            yield from _of_fishing(history, name)
        if discards := fleet.legal_discards:
            for year, one in history.rates.legal_discard_deviations[name].items():
                logit = history.tape.value(discards.logit_kept, year) + discards.scale * one
                yield Deviation(
                    f"fleets.{name}.legal_discards.deviations[{year}]",
                    f"legal discards, {in_words(name)}: share kept",
                    str(year),
                    maths.logistic(logit),
                    "",
                    "logit deviation" + f", over {discards.scale:g}" * (discards.scale != 1),
                )


def _of_recruits(history: History) -> Iterator[Deviation]:
    for year in history.recruit_deviations:
        name, recruits = f"recruitment.deviations[{year}]", history.recruits[year]
        sd = maths.exp(history.tape.value(history.settings.recruitment.log_sd, year))
        prior = f"normal (SD {f'{sd:.4g}' if isinstance(sd, float) else 'estimated'})"
        yield Deviation(name, "recruits", str(year), recruits, "numbers", "log deviation", prior)
    ratio = history.settings.recruitment.sex_ratio
    prior = f"normal (mean 0, SD {ratio.sd:g})" if ratio and ratio.sd else ""
    for year in history.sex_ratio_deviations:
        name, share = f"recruitment.sex_ratio[{year}]", history.recruits_by_sex(1.0, year)["male"]
        yield Deviation(
            name, "male share of recruits", str(year), share, "", "logit deviation", prior
        )


def _of_fishing(history: History, fleet: str) -> Iterator[Deviation]:
    seasons = history.settings.calendar.names
    for sex in history.settings.sexes:
        key = "female_deviations" if sex == "female" else "deviations"
        for (year, position), f in history.f[fleet].items():
            for season in ("", seasons[position]):
                yield Deviation(
                    f"fleets.{fleet}.fishing.{key}[{year}{' ' * bool(season)}{season}]",
                    f"F, {in_words(fleet)}, {sex}s",
                    f"{year}, {in_words(season)}" if season else str(year),
                    history.f_by_sex(fleet, f, year, position)[sex],
                    PER_YEAR,
                    "log deviation" + " of the ratio to males" * (sex == "female"),
                )
