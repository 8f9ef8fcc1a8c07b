"""Which harvest strategy a stock follows."""

from collections.abc import Mapping
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.kinds import registry
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import walk
from lithodes.kinds.strategy import HarvestStrategy, UnusableStrategy
from lithodes.kinds.validation import validate
from lithodes.stocks.length_based.settings import is_length_based
from lithodes.stocks.strategy import known_strategy


def choose_strategy(
    stock: Stock[AssessmentModel], asked: Mapping[str, Any], projected: bool = False
) -> tuple[HarvestStrategy, list[str]]:
    """The stock's strategy with the caller's changes, and a note if it had to be inferred."""
    own, options, notes = stock.settings.management.strategy, {}, []
    if isinstance(own, UnusableStrategy):
        options = own.written
    elif own:
        options = {"type": own.name, **own.model_dump(exclude_unset=True)}
    if "type" in asked and asked["type"] != options.get("type"):
        options = {}
    elif "type" not in options:
        options = {**options, "type": _inferred(stock)}
        notes.append(
            f"The stock names no harvest strategy. {options['type']} was chosen from its title "
            "and file name."
        )
    for key, value in asked.items():
        options = _with(options, key.split("."), value)
    try:
        strategy = validate(HarvestStrategy, options, Place("strategy"))
    except InputError as fault:
        if asked:
            raise
        setting = ".".join(filter(None, ("management.strategy", fault.field)))
        raise stock.fault(setting, fault.problem) from None
    try:
        if projected:
            strategy.check_future()
        strategy.check_inputs()
        if is_length_based(stock.settings):
            for _, node in walk(strategy):
                node.check_sizes(stock.settings.sizes)
    except ValueError as failure:
        raise stock.fault(f"strategy {strategy.name}", str(failure)) from None
    return strategy, notes


def _with(options: Any, keys: list[str], value: Any) -> Any:
    """`east.mmb_share` changes one key of a table, and keeps the others."""
    if not keys:
        return value
    table = {str(key): one for key, one in options.items()} if isinstance(options, Mapping) else {}
    return table | {keys[0]: _with(table.get(keys[0]), keys[1:], value)}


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
