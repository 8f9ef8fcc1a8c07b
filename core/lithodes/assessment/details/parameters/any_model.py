"""The natural parameters of a model that gives only its estimates, each of which stands alone."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from lithodes.assessment.details.parameters.slots import (
    Slot,
    in_words,
    meaning_by_name,
    meanings_of,
    on_natural_scale,
    slots_in,
)
from lithodes.assessment.details.parameters.table import (
    FIXED,
    SCALES,
    NaturalParameter,
    Source,
    estimated_sources,
    method_in_words,
    natural_table,
    within,
)
from lithodes.kinds.meanings import Meaning
from lithodes.kinds.parameters import Number
from lithodes.kinds.settings import Settings
from lithodes.results import Assessment, Table

_YEARS = re.compile(r"\[(\d{4}(-\d{4})?)\]$")


def parameters_of(settings: Settings, result: Assessment) -> Table:
    slots, meanings = {one.path: one for one in slots_in(settings)}, meanings_of(settings)
    sources = estimated_sources(result)
    rows = [_row(one, slots.get(name), meanings) for name, one in sources.items()]
    rows += [
        _row(Source(name, estimate=value), slots.get(name), meanings)
        for name, value in _fixed(slots, meanings)
        if name not in sources
    ]
    return natural_table(rows, result)


def _fixed(
    slots: Mapping[str, Slot], meanings: Mapping[str, Meaning]
) -> Iterator[tuple[str, float]]:
    yield from ((name, one.fixed_at) for name, one in meanings.items() if one.fixed_at is not None)
    for name, slot in slots.items():
        if not isinstance(given := slot.given, Number):
            yield name, given
        elif given.fixed and given.start is not None:
            yield name, given.start


def _described(name: str, meanings: Mapping[str, Meaning]) -> tuple[Meaning, str]:
    """`sigma` describes `sigma.north` too, and `recruits` each of `recruits[1990]` and so on."""
    for stem in sorted(meanings, key=len, reverse=True):
        if re.match(rf"{re.escape(stem)}($|[.\[])", name):
            rest = name.removeprefix(stem).strip(".[]")
            return meanings[stem], ", ".join(filter(None, (meanings[stem].words, in_words(rest))))
    section, _, last = name.rpartition(".")
    meaning = meaning_by_name(last)
    return meaning, ": ".join(filter(None, (in_words(*section.split(".")), meaning.words)))


def _row(source: Source, slot: Slot | None, meanings: Mapping[str, Meaning]) -> NaturalParameter:
    years = _YEARS.search(source.parameter)
    meaning, label = _described(_YEARS.sub("", source.parameter), meanings)
    if slot and slot.field in meanings_of(slot.owners[-1]):
        meaning, place = slot.meaning, (slot.position or 0) + 1
        label = meaning.words + f" {place}" * (slot.position is not None)
    number = slot.given if slot and isinstance(slot.given, Number) else None
    if source.status != FIXED:
        source = replace(source, prior=method_in_words(number.prior) if number else meaning.prior)
        if bounds := number.bounds if number else meaning.bounds:
            source = within(source, bounds)
    value = float(on_natural_scale(source.estimate, meaning))
    slope = {"natural": 1.0, "log": value, "logit": value * (1 - value)}[meaning.scale]
    return NaturalParameter(
        label,
        years[1] if years else "",
        value,
        source.estimate_se and source.estimate_se * slope,
        meaning.unit,
        SCALES[meaning.scale],
        source,
        yearly=bool(years and not years[2]),
    )
