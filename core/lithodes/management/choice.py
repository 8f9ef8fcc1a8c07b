"""Which harvest strategy a stock follows."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, cast

from lithodes import registry
from lithodes.errors import Place
from lithodes.management.strategy import HarvestStrategy
from lithodes.stock import AssessmentModel, Stock
from lithodes.validation import validate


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


def _inferred(stock: Stock[AssessmentModel]) -> str:
    """A GMACS folder has nowhere to name one."""
    described = f"{stock.settings.title} {PurePath(stock.place.file).name}"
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
    if len(set(fitting)) != 1:
        problem = f"choose a harvest strategy, here or with --strategy: {', '.join(names)}"
        raise stock.fault("management.strategy", problem)
    return fitting[0]
