"""A stock as it would have been assessed some years earlier."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, TypeAlias, get_args

from lithodes.errors import InputError
from lithodes.kinds.model import Peeled
from lithodes.kinds.validation import Row
from lithodes.results import Finding
from lithodes.stocks.length_based.advice import AdviceSettings
from lithodes.stocks.length_based.checks import check_stock, is_as_year_opens
from lithodes.stocks.length_based.fleets import Fleet
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, CurveRow, Observation, Sighting, TagRow
from lithodes.stocks.length_based.vocabulary import Role
from lithodes.stocks.peels.links import relinked
from lithodes.stocks.peels.years import YearCut
from lithodes.stocks.settings_tree import fitted_settings

Tables: TypeAlias = Mapping[str, tuple[Row, ...]]


def without_advice(earlier: Peeled, why: str) -> Peeled:
    settings = earlier.stock.settings.model_copy(update={"advice": None})
    findings = (*earlier.findings, Finding("peel_without_advice", "note", f"No advice: {why}."))
    return replace(earlier, stock=replace(earlier.stock, settings=settings), findings=findings)


def peeled(stock: LengthBasedStock, peel: int) -> Peeled:
    first_year, last_year = stock.settings.years[0], stock.settings.years[-1] - peel
    is_kept = _row_filter(stock, last_year)
    tables = {name: tuple(filter(is_kept, rows)) for name, rows in stock.tables.items()}
    seen = (row.year for rows in tables.values() for row in rows if isinstance(row, Observation))
    cut = YearCut(stock.place, first_year, last_year, max([last_year, *seen]), peel)
    fitted_part = fitted_settings(stock.settings)
    emptied = _fleets_in(stock.tables) - _fleets_in(tables)
    settings, dropped = _without_the_unobserved(cut.settings(fitted_part), tables, emptied)
    gone = stock.settings.fleets.keys() - settings.fleets.keys()
    tables = {
        name: tuple(row for row in rows if not _is_about(row, gone))
        for name, rows in tables.items()
    }
    settings, renamed, blocks = relinked(stock.settings, settings, cut, dropped)
    result = Peeled(replace(stock, settings=settings, tables=tables), renamed, (*dropped, *blocks))
    if stock.settings.advice and not settings.advice:
        result = without_advice(result, "no directed fleet had yet fished")
    try:
        check_stock(result.stock)
    except InputError as fault:
        if not (fault.field or "").startswith("advice"):
            raise
        result = without_advice(result, fault.problem)
        check_stock(result.stock)
    return result


def _is_about(row: Row, fleets: Collection[str]) -> bool:
    if isinstance(row, CurveRow):
        return row.curve.startswith(tuple(f"fleets.{name}." for name in fleets))
    return vars(row).get("fleet") in fleets


def _in_hand(stock: LengthBasedStock) -> Callable[[Observation], bool]:
    """Whether an assessment like this one would have had a row as the next year opens."""
    last = stock.settings.years[-1]
    fished = {(row.fleet, row.year) for row in stock.rows(CatchRow)}
    rows = [row for rows in stock.tables.values() for row in rows if isinstance(row, Sighting)]
    seen = {(row.table, row.series, row.year) for row in rows}
    surveyed = {row.table for row in rows if row.year > last and (row.fleet, last) not in fished}

    def is_in_hand(row: Observation) -> bool:
        if (row.table, row.series, last + 1) in seen:
            return True
        # A survey that has been retired, or is not yearly, cannot show how soon its results came.
        # It goes by the others.
        comes_late = all((row.table, row.series, year) in seen for year in (last - 1, last))
        return row.table in surveyed and not comes_late and (row.fleet, row.year) not in fished

    return is_in_hand


def _row_filter(stock: LengthBasedStock, last_year: int) -> Callable[[Row], bool]:
    is_in_hand = _in_hand(stock)

    def is_kept(row: Row) -> bool:
        if isinstance(row, TagRow) and (row.growth_year or last_year) > last_year:
            return False
        year = getattr(row, "year", None)
        if year is None or year <= last_year:
            return True
        if year > last_year + 1 or isinstance(row, CatchRow | TagRow):
            return False
        if not isinstance(row, Observation):
            return True
        return is_in_hand(row) and is_as_year_opens(stock, row)

    return is_kept


def _without_the_unobserved(
    settings: LengthBasedSettings, tables: Tables, emptied: Collection[str]
) -> tuple[LengthBasedSettings, list[str]]:
    """Drops series with no rows left and emptied fleets that lend no curve, and names them."""
    changes: dict[str, Any] = {}
    dropped = []
    for table in settings.tables:
        if issubclass(table, Observation):
            described = getattr(settings, table.table)
            left = {vars(row)["series"] for row in tables.get(table.table, ())}
            changes[table.table] = {name: one for name, one in described.items() if name in left}
            dropped += [f"{table.table}.{name}" for name in described if name not in left]
    needed = _lenders(settings, emptied)
    fishing = {vars(row)["fleet"] for row in tables.get(CatchRow.table, ())}
    of_females = {
        row["fleet"] for row in map(vars, tables.get(CatchRow.table, ())) if row["sex"] == "female"
    }
    fleets: dict[str, Fleet] = {}
    for name, fleet in settings.fleets.items():
        if name in emptied and name not in needed:
            dropped.append(f"fleets.{name}")
        elif fleet.fishing and name not in fishing:
            fleets[name] = fleet.model_copy(update={"fishing": None})
            dropped.append(f"fleets.{name}.fishing")
        elif fleet.fishing and fleet.fishing.female_deviations and name not in of_females:
            without = fleet.fishing.model_copy(update={"female_deviations": None})
            fleets[name] = fleet.model_copy(update={"fishing": without})
            dropped.append(f"fleets.{name}.fishing.female_deviations")
        else:
            fleets[name] = fleet
    advice = settings.advice and _advice_for(settings.advice, fishing, tables)
    return settings.model_copy(update={**changes, "fleets": fleets, "advice": advice}), dropped


def _fleets_in(tables: Tables) -> set[str]:
    """Those that observe something. A row of rates, such as handling mortality, does not."""
    rows = (row for rows in tables.values() for row in rows)
    return {row.fleet for row in rows if isinstance(row, Observation | TagRow)}


def _lenders(settings: LengthBasedSettings, emptied: Collection[str]) -> set[str]:
    """The fleets whose curves the remaining ones use, or are nested in."""
    staying = {name for name in settings.fleets if name not in emptied}
    while True:
        fleets = [settings.fleets[name] for name in staying]
        curves = [
            one.curve(role, sex)
            for one in fleets
            for role in get_args(Role)
            for sex in settings.sexes
        ]
        outer = [one.within for one in fleets]
        lenders = {name for name in (*curves, *outer) if isinstance(name, str)}
        if not (more := lenders - staying):
            return lenders
        staying |= more


def _advice_for(
    advice: AdviceSettings, fishing: Collection[str], tables: Tables
) -> AdviceSettings | None:
    kept = [at for at, fleet in enumerate(advice.directed_fleets) if fleet in fishing]
    if not kept:
        return None
    changes: dict[str, Any] = {
        "directed_fleets": tuple(advice.directed_fleets[at] for at in kept),
        "f_shares": advice.f_shares and tuple(advice.f_shares[at] for at in kept),
    }
    # In a closed year there would be no fleet whose F could reach the target.
    catches = map(vars, tables[CatchRow.table])
    then = {row["fleet"] for row in catches if row["year"] == advice.equilibrium_fleets_year}
    if then.isdisjoint(advice.directed_fleets):
        changes["equilibrium_fleets_year"] = None
    return advice.model_copy(update=changes)
