"""Finds what a profile is over, and frees a fixed parameter so that one graph serves all values."""

import math
from dataclasses import replace
from typing import Any, get_args

from lithodes.engine.model import Model
from lithodes.errors import InputError, Place
from lithodes.kinds.parameters import Deviations, Estimable, Number, Parameter
from lithodes.kinds.settings import Settings, walk
from lithodes.spelling import nearest
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.settings_tree import checked_again, declared_types, numbers_of, rewritten

RESULTS = ("mmb", "ofl")
PLACE = Place("profile")

_IS_ESTIMABLE = get_args(Estimable)[1]
_UNBOUNDED = (-math.inf, math.inf)
_MOST_SUGGESTED = 5
_USUAL_NAMES = {"m": "natural_mortality.rate", "q": "catchability"}


def check_name(stock: LengthBasedStock, name: str) -> None:
    if name == "ofl" and stock.settings.advice is None:
        raise stock.fault("advice", "a profile over the OFL needs this section")
    numbers = _every_number(stock.settings)
    if name in numbers and (shared := numbers[name].same_as):
        raise InputError(f"{name} is the same as {shared}; profile that", PLACE, "over")
    if name in RESULTS or name in numbers or plain_setting(stock, name) is not None:
        return
    # Deviations get their names as the model is recorded.
    names = [*RESULTS, *numbers, *(one.name for one in Model(stock).tape.declared)]
    names += _plain_settings(stock.settings)
    if name not in names:
        near = _near(name, list(dict.fromkeys(names)))
        hint = f"did you mean {' or '.join(near)}?" if near else "`assess --json` lists parameters"
        raise InputError(f"{name!r:.200} is not mmb, ofl or a parameter; {hint}", PLACE, "over")


def _near(name: str, names: list[str]) -> list[str]:
    part = _USUAL_NAMES.get(name.lower(), name.lower())
    holding = sorted((one for one in names if part in one.lower()), key=len)
    alike = [meant] if (meant := nearest(name, names)) else []
    endings = [one for one in names if nearest(part, one.split("."), alike=0.8)]
    return (holding or alike or endings)[:_MOST_SUGGESTED]


def _can_be_estimated(hint: Any) -> bool:
    return hint is _IS_ESTIMABLE or any(map(_can_be_estimated, get_args(hint)))


def _every_number(settings: Settings) -> dict[str, Number]:
    """By name. A plain number that could have been a parameter counts as a fixed one."""
    found = numbers_of(settings)

    def look(path: str, value: Any) -> None:
        if isinstance(value, dict):
            for key, item in value.items():
                look(f"{path}.{key}", item)
        elif isinstance(value, tuple):
            for position, item in enumerate(value, start=1):
                look(f"{path}[{position}]", item)
        elif isinstance(value, float | int):
            found[path] = Parameter(start=value, fixed=True)

    for path, node in walk(settings):
        for key, hint in declared_types(type(node)).items():
            if _can_be_estimated(hint):
                look(f"{path}.{key}" if path else key, getattr(node, key))
    return found


def fixed_number(stock: LengthBasedStock, name: str) -> Number | None:
    number = _every_number(stock.settings).get(name)
    return number if number and number.fixed else None


def _with_number(stock: LengthBasedStock, name: str, **changes: Any) -> LengthBasedStock:
    old = _every_number(stock.settings)[name]
    new = old.model_copy(update=changes)
    path = next((path for path, node in walk(stock.settings) if node is old), name)
    settings = rewritten(stock.settings, lambda own, value: new if own == path else value)
    return replace(stock, settings=settings)


def check_value(stock: LengthBasedStock, name: str, value: float) -> None:
    """Raise InputError if `stock.toml` could not fix the parameter at this value."""
    _require_valid(stock, _with_number(stock, name, start=value).settings, name, value)


def _require_valid(stock: LengthBasedStock, settings: Settings, name: str, value: float) -> None:
    before = dict(walk(stock.settings))
    for path, node in walk(settings):
        if path and node is not before.get(path):
            try:
                checked_again(node, PLACE)
            except InputError as fault:
                raise InputError(fault.problem, PLACE, f"{name} at {value:g}") from None


def _plain_settings(settings: Settings) -> dict[str, float]:
    """Numbers such as a handling mortality, which are neither parameters nor parts of one."""
    found = {}

    def look(path: str, value: Any) -> Any:
        if isinstance(value, float):
            found[path] = value
        return value

    rewritten(settings, look)
    others = {*_every_number(settings)}
    within = tuple(
        f"{path}." for path, node in walk(settings) if isinstance(node, Number | Deviations)
    )
    return {k: one for k, one in found.items() if k not in others and not k.startswith(within)}


def plain_setting(stock: LengthBasedStock, name: str) -> float | None:
    return _plain_settings(stock.settings).get(name)


def with_setting(stock: LengthBasedStock, name: str, value: float) -> LengthBasedStock:
    """As if `stock.toml` gave this value. Raises InputError if it could not."""
    settings = rewritten(stock.settings, lambda path, old: value if path == name else old)
    _require_valid(stock, settings, name, value)
    (table, _, rest), tables = name.partition("."), stock.tables
    series, _, column = rest.rpartition(".")
    own = [row for row in tables.get(table, ()) if vars(row).get("series") == series]
    if own and column in vars(own[0]):
        # The series' setting has filled this column by now.
        if {vars(row)[column] for row in own} != {plain_setting(stock, name)}:
            raise InputError(f"the {table} table has its own values of this", PLACE, name)
        new = {id(row): row.model_copy(update={column: value}) for row in own}
        tables = {**tables, table: tuple(new.get(id(row), row) for row in tables[table])}
    other = replace(stock, settings=settings, tables=tables)
    settings.check(other)
    return other


def freed(stock: LengthBasedStock, name: str, low: float, high: float) -> LengthBasedStock:
    """The stock with a fixed parameter estimated, within bounds that hold `low` and `high`."""
    number = fixed_number(stock, name)
    if number is None:
        return replace(stock, settings=rewritten(stock.settings, _freed_deviations))
    assert number.start is not None
    lower, upper = number.bounds
    try:
        check_value(stock, name, -abs(number.start) or -1.0)
    except InputError:
        lower = max(lower, 0.0)
    bounds = (min(lower, low, number.start), max(upper, high, number.start))
    # Its prior is no part of the base fit's objective.
    return _with_number(stock, name, fixed=False, prior=None, bounds=bounds)


def _freed_deviations(_: str, node: Any) -> Any:
    if isinstance(node, Deviations) and node.fixed:
        return node.model_copy(update={"fixed": False, "bounds": _UNBOUNDED})
    return node
