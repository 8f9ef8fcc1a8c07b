"""The catalogue of finding codes: a TOML file for each topic, in the order of the manual's page.

A new code needs an entry in one of them. The reference page and the masking both go by it.
"""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal, TypeAlias

Quotes: TypeAlias = Literal[
    "no_catch", "fit", "one_year", "one_series", "nearby_years", "season_total", "others_words"
]
"""What a code's messages are limited to. One with no limit may quote any catch, and is masked.

no_catch: neither catch nor any estimate that it could be worked back from.
fit: no catch, but perhaps the biomass or advice that was computed from it.
one_year, one_series: where the finding has a year or a series, no other's catch.
nearby_years: within its one series, only the years beside its own.
season_total: a season's landings only as a whole.
others_words: it passes on a message that may say anything, whichever table it names.
"""


@dataclass(frozen=True)
class Code:
    severities: Sequence[str]
    what: str
    """What happened, in Markdown. With several severities, it says what sets them apart."""
    do: str
    quotes: Sequence[Quotes] = ()


@dataclass(frozen=True)
class Topic:
    title: str
    about: str
    codes: Mapping[str, Code]


@cache
def topics() -> tuple[Topic, ...]:
    found = (one for one in files(__name__).iterdir() if one.name.endswith(".toml"))
    each = (tomllib.loads(one.read_text("utf-8")) for one in sorted(found, key=lambda o: o.name))
    return tuple(
        Topic(one.pop("title"), one.pop("about"), {name: Code(**one[name]) for name in one})
        for one in each
    )


@cache
def catalogue() -> Mapping[str, Code]:
    return {name: code for topic in topics() for name, code in topic.codes.items()}
