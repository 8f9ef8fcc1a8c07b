"""Which harvest strategy a stock follows."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, cast

from lithodes.errors import InputError, Place
from lithodes.kinds import registry
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.strategy import HarvestStrategy
from lithodes.kinds.validation import validate


def choose_strategy(
    stock: Stock[AssessmentModel], asked: Mapping[str, Any]
) -> tuple[HarvestStrategy, list[str]]:
    """The stock's strategy with the caller's changes, and a note if it had to be inferred."""
    own, options, notes = stock.settings.management.strategy, dict(asked), []
    if own and options.get("type", own.name) == own.name:
        options = {"type": own.name, **own.model_dump(exclude_unset=True), **options}
    elif "type" not in options:
        options["type"] = _inferred(stock)
        notes.append(
            f"The stock names no harvest strategy. {options['type']} was chosen from its title "
            "and file name."
        )
    return validate(HarvestStrategy, options, Place("strategy")), notes


def asked_of_part(
    stock: Stock[AssessmentModel], name: str, asked: Mapping[str, Any]
) -> dict[str, Any]:
    """`east.rate` is for one part, and `rate` for all."""
    if "type" in asked:
        problem = f"each part has its own; choose one with --set {name}.type=NAME"
        raise InputError(problem, field="strategy")
    prefix = f"{name}."
    shared = {
        key: value for key, value in asked.items() if key.partition(".")[0] not in stock.parts
    }
    return shared | {
        key.removeprefix(prefix): asked[key] for key in asked if key.startswith(prefix)
    }


def _inferred(stock: Stock[AssessmentModel]) -> str:
    if name := known_strategy(stock):
        return name
    names = registry.installed().names(HarvestStrategy.kind)
    problem = f"choose a harvest strategy, here or with --strategy: {', '.join(names)}"
    raise stock.fault("management.strategy", problem)


def known_strategy(stock: Stock[AssessmentModel]) -> str | None:
    """The one that its title and file names suggest. A GMACS folder has nowhere to name one."""
    # The rows of a scenario still come from its base's files.
    places = [stock.place, *(rows[0].place for rows in stock.tables.values() if rows)]
    described = " ".join([stock.settings.title, *(PurePath(one.file).name for one in places)])
    words = set(re.findall("[a-z]+", described.lower()))
    installed = registry.installed()
    names = installed.names(HarvestStrategy.kind)
    fitting = [
        name
        for name in names
        for phrase in cast(
            type[HarvestStrategy], installed.method(HarvestStrategy.kind, name)
        ).known_as
        if words.issuperset(phrase.split())
    ]
    return fitting[0] if len(set(fitting)) == 1 else None
