"""Rows of a Tier 5 stock that count twice or not at all, or that are out of all proportion."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from lithodes import Finding
from lithodes.kinds import Severity, did_you_mean, each_year, listed
from lithodes_plugins.models.average_catch.terms import (
    Average,
    Bycatch,
    BycatchRow,
    DirectedCatchRow,
)

# Discards of several times the retained catch are known, in small fisheries.
_ABSURD_TIMES = 20
# The step between t, thousand lb, kg and lb is 2.2 or over 400, and only the second stands out.
_ANOTHER_UNIT = 100
_MOST_BYCATCH = 2
_MOVES_OFL = 0.1


def out_of_scale(retained: Average, bycatch: Mapping[str, Average]) -> Iterator[Finding]:
    """A table that is wholly in another unit shows only against the other terms."""
    catch = DirectedCatchRow.table
    for name, one in bycatch.items():
        # An assumed mean is in the stock's unit, so the fault is then the catch table's.
        blames_catch = bool(retained.values) and not one.values
        if one.mean > (1 if blames_catch else _MOST_BYCATCH) * retained.mean > 0:
            message = (
                f"Dead bycatch in {name} is {one.mean / retained.mean:,.1f} times the retained "
                f"catch. Is {'the catch table' if blames_catch else 'it'} in the stock's unit?"
            )
            severity: Severity = "serious" if blames_catch else "doubt"
            table = catch if blames_catch else BycatchRow.table
            yield Finding("bycatch_dwarfs_catch", severity, message, table, name)
    terms = [("retained", catch, retained)]
    terms += [(f"bycatch.{name}", BycatchRow.table, one) for name, one in bycatch.items()]
    for setting, table, one in terms:
        if (assumed := one.term.assumed) and one.exact:
            times = max(one.exact / assumed, assumed / one.exact)
            if times > _ANOTHER_UNIT and abs(one.exact - assumed) > _MOVES_OFL * retained.mean:
                message = (
                    f"The {table} table's mean is {times:,.0f} times from {setting}.assumed, which "
                    "it replaces. Is the table in the stock's unit?"
                )
                yield Finding("far_from_assumed", "serious", message, table)


def in_catch(rows: Iterable[DirectedCatchRow]) -> Iterator[Finding]:
    table = DirectedCatchRow.table
    for row in rows:
        if row.retained and (times := (row.discarded or 0) / row.retained) > _ABSURD_TIMES:
            message = (
                f"In {row.year}, discards are {times:,.0f} times the retained catch. Are both in "
                "the stock's unit?"
            )
            severity: Severity = "serious" if times > _ANOTHER_UNIT else "doubt"
            yield Finding("discards_dwarf_catch", severity, message, table, year=row.year)


def not_averaged(rows: Iterable[DirectedCatchRow], retained: Average) -> Iterator[Finding]:
    if years := sorted({row.year for row in rows if row.retained} - retained.by_year.keys()):
        message = f"Retained catch outside retained.years is not averaged: {listed(years)}."
        yield Finding("years_not_averaged", "note", message, DirectedCatchRow.table)


def in_bycatch(rows: Sequence[BycatchRow], terms: Mapping[str, Bycatch]) -> Iterator[Finding]:
    fisheries = sorted({row.fishery for row in rows})
    table, rows = BycatchRow.table, [row for row in rows if row.bycatch]
    for name, term in terms.items():
        for fishery in term.mortality:
            # In a scenario, a misspelt one stands beside the base's and changes nothing.
            if hint := did_you_mean(fishery, fisheries):
                message = f"bycatch.{name}.mortality has {fishery}, which no row has{hint}"
                yield Finding("name_without_rows", "doubt", message, table, name)
        years = each_year(term.years)
        own = [row for row in rows if row.fishery in term.mortality and row.year in years]
        if outside := Counter(row.area for row in own if not term.covers(row)):
            areas = listed(f"{area} ({count})" for area, count in outside.items())
            message = f"Rows of bycatch.{name} in other areas are left out: {areas}."
            yield Finding("areas_left_out", "note", message, table, name)
        by_area = {(row.year, row.fishery) for row in own if row.area and term.covers(row)}
        for row in own:
            if not row.area and (row.year, row.fishery) in by_area:
                message = (
                    f"In {row.year}, {row.fishery} has a row with no area beside its rows by area. "
                    "They are added up; if it is their total, delete it."
                )
                yield Finding("total_among_parts", "doubt", message, table, row.fishery, row.year)
