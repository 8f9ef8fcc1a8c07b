"""Opens a validated stock for one more year, by the rules that open its files."""

from dataclasses import replace
from typing import Any

from lithodes.errors import Place
from lithodes.kinds.settings import Settings
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.next_year.ranges import Ranges
from lithodes.stocks.next_year.yearly_tables import with_carried_rows
from lithodes.stocks.peels.links import with_links_renamed
from lithodes.stocks.settings_tree import changed, numbers_of, rewritten
from lithodes.stocks.years import Keys


def a_year_on(stock: LengthBasedStock) -> tuple[LengthBasedStock, dict[str, str]]:
    """With no observations in the new year; and the parameters' new names."""
    last = stock.settings.years[-1]
    edits = {one.keys: one.now for one in Ranges(stock, last, False).choices() if one.now}
    settings = _edited(stock.settings, edits, stock.place)
    names = zip(numbers_of(stock.settings), numbers_of(settings), strict=True)
    renamed = {was: now for was, now in names if was != now}
    settings = rewritten(settings, lambda _, one: with_links_renamed(one, renamed))
    tables = with_carried_rows(stock, last)
    return replace(stock, settings=settings, tables=tables, earlier_fit=None, starts=None), renamed


def _edited(node: Any, edits: dict[Keys, Any], place: Place) -> Any:
    """All at once, since settings that check one another may have to move together."""
    if () in edits:
        return edits[()]
    children: Any = vars(node) if isinstance(node, Settings) else node
    changes = {}
    for key in dict.fromkeys(keys[0] for keys in edits):
        own = {keys[1:]: now for keys, now in edits.items() if keys[0] == key}
        changes[key] = _edited(children[key], own, place)
    if isinstance(node, Settings):
        return changed(node, {str(key): one for key, one in changes.items()}, place)
    if isinstance(node, dict):
        return node | changes
    return type(node)(changes.get(at, one) for at, one in enumerate(node))
