"""Rows of a Tier 5 stock that count twice or not at all, or that are out of all proportion."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from lithodes import Finding
from lithodes.kinds import Severity, each_year, listed
from lithodes_plugins.models.average_catch.terms import Bycatch, BycatchRow, DirectedCatchRow

# Discards of several times the retained catch are known, in small fisheries.
_ABSURD_TIMES = 20
# The step between t, thousand lb, kg and lb is 2.2 or over 400, and only the second stands out.
_ANOTHER_UNIT = 100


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


def in_bycatch(rows: Iterable[BycatchRow], terms: Mapping[str, Bycatch]) -> Iterator[Finding]:
    table, rows = BycatchRow.table, [row for row in rows if row.bycatch]
    for name, term in terms.items():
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
