"""Curves that are estimated with no data to inform them."""

from collections.abc import Collection, Iterator

from lithodes.kinds.parameters import Block, Number
from lithodes.kinds.settings import Settings, each_year, walk
from lithodes.results import Finding, listed
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CompositionRow, IncrementRow, TagRow
from lithodes.stocks.settings_tree import parameter_name


def _held(stock: LengthBasedStock) -> set[object]:
    """The parameters that a penalty or another formula has a hold on."""
    numbers = [node for _, node in walk(stock.settings) if isinstance(node, Number)]
    shared = (name for one in numbers for name in (one.same_as, one.relative_to))
    return {*shared, *(one.on for one in stock.settings.penalties)}


def _free(curve: Settings | None, path: str, held: Collection[object]) -> dict[str, Number]:
    """Its parameters that only data could inform."""
    found = ((own, node) for own, node in walk(curve, path) if isinstance(node, Number))
    numbers = {parameter_name(own, node): node for own, node in found}
    return {
        name: one
        for name, one in numbers.items()
        if not (one.fixed or one.same_as or name in held)
        and (one.prior is None or one.prior.name == "uniform")
    }


def _users(stock: LengthBasedStock, fleet: str) -> Collection[str]:
    """The fleets whose samples pass through this one's curves."""
    users = {fleet}
    for _ in stock.settings.fleets:
        users |= {
            name
            for name, one in stock.settings.fleets.items()
            if any(isinstance(lender, str) and lender in users for lender in vars(one).values())
        }
    return users


def uninformed_curves(stock: LengthBasedStock) -> Iterator[Finding]:
    settings, held = stock.settings, _held(stock)
    measured = {row.sex for row in stock.rows(TagRow)} | {
        row.sex for row in stock.rows(IncrementRow)
    }
    for sex, biology in settings.sexes.items():
        free = _free(biology.growth, f"{sex}.growth", held)
        # Size compositions alone can tell how widely increments spread, but not their mean.
        if len(free) > 1 and sex not in measured:
            message = (
                f"{sex}.growth is estimated, and there are no rows of tags or increments to inform "
                f"it: {listed(free)}. Check that such a table is there, under that name."
            )
            yield Finding("curve_without_data", "doubt", message, TagRow.table)
    for name, fleet in settings.fleets.items():
        users, path = _users(stock, name), f"fleets.{name}"
        years = {row.year for row in stock.rows(CompositionRow) if row.fleet in users}
        unseen = [
            parameter
            for role in ("selectivity", "retention", "female_selectivity", "female_retention")
            for parameter, one in _free(getattr(fleet, role), f"{path}.{role}", held).items()
            if years.isdisjoint(each_year(one.years) if isinstance(one, Block) else years)
        ]
        if unseen:
            message = (
                f"These are estimated, and {path} has no size compositions in their years to "
                f"inform them: {listed(unseen)}."
            )
            yield Finding("curve_without_data", "doubt", message, CompositionRow.table)
