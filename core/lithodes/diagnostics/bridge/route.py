"""The stocks that lie between OLD and NEW. Each is one change on, or as few as can stand alone."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from lithodes.diagnostics.bridge.changes import (
    Change,
    Kind,
    edit_setting,
    made,
    merged,
    within_part,
)
from lithodes.diagnostics.bridge.data_changes import DataChanges
from lithodes.diagnostics.bridge.setting_changes import in_words, real_differences, setting_changes
from lithodes.diagnostics.bridge.years import Span, years_added
from lithodes.engine.model import Model
from lithodes.errors import InputError
from lithodes.kinds.model import Stock
from lithodes.kinds.settings import walk
from lithodes.results import Finding, listed
from lithodes.stocks.length_based.settings import as_length_based
from lithodes.stocks.settings_tree import checked_again, fitted_settings


@dataclass(frozen=True)
class Leg:
    changes: tuple[Change, ...]
    """The one that was due, then any that it needs."""
    stock: Stock[Any]
    """Once they are made."""
    is_undone: bool = False

    @property
    def title(self) -> str:
        first, *others = (one.title for one in self.changes)
        title = f"{first}, with {listed(others, 3)}" if others else first
        return f"Undone: {title}" if self.is_undone else title


def route(old: Stock[Any], new: Stock[Any]) -> tuple[list[Leg], list[Finding]]:
    """The two use the same names. The findings are about the rows that NEW has revised."""
    old, new = _fitted_part(old), _fitted_part(new)
    if years_added(old, new) < 0:
        legs, findings = route(new, old)
        stocks = [new, *(leg.stock for leg in legs)]
        back = [Leg(leg.changes, stock, True) for leg, stock in zip(legs, stocks, strict=False)]
        swapped = "With OLD and NEW in the order of their years"
        return back[::-1], [one.about(swapped) for one in findings]
    changes, findings = _changes(old, new)
    legs = list(_legs(old, changes))
    return [*legs[:-1], *(replace(leg, stock=new) for leg in legs[-1:])], findings


def _fitted_part(stock: Stock[Any]) -> Stock[Any]:
    parts = {name: _fitted_part(part) for name, part in stock.parts.items()}
    return replace(stock, settings=fitted_settings(stock.settings), parts=parts, earlier_fit=None)


def _changes(old: Stock[Any], new: Stock[Any]) -> tuple[list[Change], list[Finding]]:
    if type(old.settings) is not type(new.settings):
        title = f"Another kind of model: {new.settings.name}"
        return [Change(Kind.STRUCTURE, title, (lambda _: new,))], []
    if old.parts.keys() != new.parts.keys():
        return [Change(Kind.STRUCTURE, f"Other parts: {listed(new.parts)}", (lambda _: new,))], []
    span = Span.of(old, new)
    data = DataChanges(old, new, span)
    changes = data.changes()
    moved = regrouped = made(old, [one for one in changes if one.kind is Kind.STRUCTURE])
    if span.added and not old.parts:
        edit = edit_setting((), lambda settings: span.moved_on(settings, new.settings))
        moved = edit(regrouped)
        details = in_words(real_differences(regrouped.settings, moved.settings, ()))
        changes.insert(0, Change(Kind.YEAR, span.title, (edit,), details))
    changes += setting_changes(moved, new)
    findings = data.findings
    for name, part in old.parts.items():
        own, about = _changes(part, new.parts[name])
        changes += [within_part(name, one) for one in own]
        findings += [one.about(name) for one in about]
    return merged(changes), findings


def _check(stock: Stock[Any], sound: Stock[Any], is_thorough: bool) -> None:
    """`sound` has passed already. Only the engine knows what links and penalties may name."""
    if stock is sound:
        return
    known = {id(node) for _, node in walk(sound.settings)}
    for _, node in walk(stock.settings):
        if id(node) not in known:
            checked_again(node, stock.place)
    for name, part in stock.parts.items():
        _check(part, sound.parts.get(name, part), is_thorough)
    own = as_length_based(stock)
    for row in (row for rows in stock.tables.values() for row in rows) if own else ():
        if len(vars(row).get("by_size", stock.settings.sizes)) != len(stock.settings.sizes):
            raise row.fault("size classes", "these are not the model's")
    stock.settings.check(stock)
    if own and is_thorough and stock.settings != sound.settings:
        Model(own)


def _legs(old: Stock[Any], changes: Sequence[Change]) -> Iterator[Leg]:
    pending, stock = list(changes), old

    def stands(is_thorough: bool, chosen: Sequence[Change]) -> bool:
        try:
            _check(made(stock, chosen), stock, is_thorough)
        # A model's own check may count on tables that agree in ways that these do not.
        except (InputError, LookupError, ValueError):
            return False
        return True

    while pending:
        chosen = _fewest(pending, partial(stands, False))
        if len(chosen) < len(pending) and not stands(True, chosen):
            chosen = _fewest(pending, partial(stands, True))
        stock = made(stock, chosen)
        yield Leg(tuple(chosen), stock)
        pending = [one for one in pending if not any(one is own for own in chosen)]


def _fewest(pending: list[Change], stands: Callable[[list[Change]], bool]) -> list[Change]:
    """The first, with those of the others that it cannot do without. All together they are NEW."""
    first, *needed = pending
    for others in ([], *([one] for one in needed)):
        if stands([first, *others]):
            return [first, *others]
    count = None
    while count != len(needed):
        count = len(needed)
        for spare in needed[::-1]:
            if stands([first, *(rest := [one for one in needed if one is not spare])]):
                needed = rest
    return [first, *needed]
