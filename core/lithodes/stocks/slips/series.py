"""Catches and indices against their own history and against each other."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import median
from typing import TypeAlias

from lithodes.results import Finding, listed
from lithodes.results.tables import figure
from lithodes.stocks.length_based.lookups import at_size, by_series, is_known
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow, Observation
from lithodes.stocks.slips.biology import fixed_catchabilities
from lithodes.stocks.slips.history import ABSURD_TIMES, RECENT_YEARS, outliers, severity_if

_Row: TypeAlias = CatchRow | IndexRow

# Of a usual year's largest catch. Bycatch below this varies a hundredfold and moves nothing.
_SMALL_CATCH = 0.1
# An index may see only a part of what the fleet catches.
_TIMES_THE_STOCK = 5.0
_TIMES_LANDINGS = 5.0
_CV_TIMES = 4.0
_CV_LIKE_A_PERCENTAGE = 1.0
_CATCH_CV_LIKE_A_PERCENTAGE = 2.0
_ROUNDING = 1.02
_DESCRIBING = ("fleet", "season", "sex", "maturity", "component", "measure")


def about(row: Observation, code: str, is_serious: object, problem: str) -> Finding:
    message = f"{row.table}.{row.series} in {row.year} ({row.place.briefly}): {problem}"
    return Finding(code, severity_if(is_serious), message, row.table, row.series, row.year)


def kind_of(row: _Row) -> object:
    """The same for rows that count the same crab in the same way."""
    return row.series, row.fleet, row.sex, vars(row).get("maturity"), row.component, row.measure


def _alike(rows: Sequence[_Row]) -> list[dict[int, _Row]]:
    """By year, the rows of each kind."""
    groups: dict[object, dict[int, _Row]] = defaultdict(dict)
    for row in rows:
        if row.observed:
            groups[kind_of(row)][row.year] = row
    return list(groups.values())


def _observed(rows: dict[int, _Row]) -> dict[int, float]:
    return {year: row.observed or 0.0 for year, row in rows.items()}


class CatchSizes:
    """Puts catches of any measure on one rough scale."""

    def __init__(self, stock: LengthBasedStock) -> None:
        weight = median(at_size(stock, "male", "weight").tolist())
        self._weight = weight * stock.settings.units.weight_factor
        by_year: dict[int, float] = defaultdict(float)
        self.totals: dict[str, float] = defaultdict(float)
        """Of each series, over all years."""
        for row in stock.rows(CatchRow):
            by_year[row.year] = max(by_year[row.year], self.biomass(row, row.observed or 0.0))
            self.totals[row.series] += self.biomass(row, row.observed or 0.0)
        self._usual = median(by_year.values()) if by_year else 0.0
        self.highest = max(by_year.values(), default=0.0)

    def biomass(self, row: _Row, amount: float) -> float:
        return amount * (self._weight if row.measure == "numbers" else 1.0)

    def matters(self, row: _Row, amount: float, share: float = _SMALL_CATCH) -> bool:
        return isinstance(row, IndexRow) or self.biomass(row, amount) > share * self._usual

    def main_series(self) -> list[str]:
        least = _SMALL_CATCH * max(self.totals.values(), default=0.0)
        return [series for series, total in self.totals.items() if total > least]


def far_from_history(stock: LengthBasedStock) -> Iterator[Finding]:
    sizes = CatchSizes(stock)
    for rows in _alike([*stock.rows(CatchRow), *stock.rows(IndexRow)]):
        for one in outliers(_observed(rows), stock.settings.years[-1]):
            row = rows[one.year]
            is_catch = isinstance(row, CatchRow)
            # A fishery starts small.
            is_opening = is_catch and not one.is_above and one.year == min(rows)
            if sizes.matters(row, max(one.value, one.low)) and not is_opening:
                # A closed fishery still takes a test catch, so no catch is absurdly small.
                is_absurd = one.times > ABSURD_TIMES and sizes.matters(row, one.value, 1.0)
                problem = f"the value is {one}. Check it, and its unit."
                yield about(row, "far_from_series", is_absurd and one.is_record, problem)


def _pairs(stock: LengthBasedStock) -> Iterator[dict[int, tuple[_Row, _Row]]]:
    """By year, a fleet's retained catch beside its total catch or discards of the same crab."""
    for one, other in combinations(_alike(stock.rows(CatchRow)), 2):
        pairs = {
            year: (one[year], other[year])[:: 1 if one[year].component == "retained" else -1]
            for year in one.keys() & other.keys()
        }
        for kept, caught in list(pairs.values())[:1]:
            is_a_pair = kept.component == "retained" != caught.component
            if is_a_pair and kept.fleet == caught.fleet and caught.sex in (kept.sex, "all"):
                yield {year: (pair[0], pair[1]) for year, pair in pairs.items()}


def retained_against_total(stock: LengthBasedStock) -> Iterator[Finding]:
    last, sizes = stock.settings.years[-1], CatchSizes(stock)
    for pairs in _pairs(stock):
        ratios = {y: (a.observed or 0.0) / (b.observed or 1.0) for y, (a, b) in pairs.items()}
        unusual = {one.year: one for one in outliers(ratios, last)}
        for year, (kept, caught) in pairs.items():
            if not sizes.matters(kept, max(kept.observed or 0.0, caught.observed or 0.0)):
                continue
            is_total = caught.component == "total" and caught.measure == kept.measure
            # An observer estimate of the total can fall short by its own error.
            slack = _ROUNDING if year > last - RECENT_YEARS else 1 + 3 * (caught.cv or 0.0)
            other = f"catch.{caught.series}"
            if is_total and ratios[year] > slack:
                problem = (
                    f"the retained catch is {figure(ratios[year], 2)} times the total catch of "
                    f"{other}. One may be in another unit, or the two swapped."
                )
                is_serious = ratios[year] > 2 and year in unusual
                yield about(kept, "retained_above_total", is_serious, problem)
            elif one := unusual.get(year):
                problem = f"its ratio to {other} is {one}. One of the two may be wrong."
                is_serious = one.times > ABSURD_TIMES / 2 and one.is_recent and is_total
                yield about(kept, "catches_disagree", is_serious, problem)


def catch_above_stock(stock: LengthBasedStock) -> Iterator[Finding]:
    """An index with a fixed catchability says how many crab there were to catch."""
    sizes, seen = CatchSizes(stock), defaultdict[str, dict[int, float]](lambda: defaultdict(float))
    fixed = fixed_catchabilities(stock)
    for index in stock.rows(IndexRow):
        if q := fixed.get(index.series):
            seen[index.series][index.year] += sizes.biomass(index, index.observed) / q
    for rows in _alike(stock.rows(CatchRow)):
        row = rows[max(rows)]
        for series, biomass in seen.items():
            caught = [
                (sizes.biomass(o, o.observed or 0.0), biomass.get(y)) for y, o in rows.items()
            ]
            shares = [catch / there for catch, there in caught if there]
            if shares and median(shares) > _TIMES_THE_STOCK:
                message = (
                    f"catch.{row.series} is usually {figure(median(shares), 2)} times all the crab "
                    f"that indices.{series} shows. Check both units, and that catchability."
                )
                yield Finding("catch_above_stock", "serious", message, row.table, row.series)


def catch_above_landings(stock: LengthBasedStock) -> Iterator[Finding]:
    """A whole series in another unit is at one with its own history."""
    totals = CatchSizes(stock).totals
    landings = {row.series for row in stock.rows(CatchRow) if row.component == "retained"}
    if landed := sum(totals[series] for series in landings):
        for series in (one for one in totals if totals[one] > _TIMES_LANDINGS * landed):
            message = (
                f"Over all years, catch.{series} is {figure(totals[series] / landed, 2)} times "
                f"the landings in {listed(f'catch.{one}' for one in sorted(landings))}. Check "
                "both units."
            )
            severity = severity_if(totals[series] > _TIMES_LANDINGS**2 * landed)
            yield Finding("bycatch_dwarfs_catch", severity, message, CatchRow.table, series)


def unlike_cvs(stock: LengthBasedStock) -> Iterator[Finding]:
    sizes = CatchSizes(stock)
    for rows in _alike([*stock.rows(CatchRow), *stock.rows(IndexRow)]):
        cvs = {
            year: row.cv
            for year, row in rows.items()
            if row.cv and sizes.matters(row, row.observed or 0.0)
        }
        if not cvs or (isinstance(row := rows[max(cvs)], CatchRow) and is_known(stock, row)):
            continue
        is_loose = isinstance(row, CatchRow) and row.component != "retained"
        most = _CATCH_CV_LIKE_A_PERCENTAGE if is_loose else _CV_LIKE_A_PERCENTAGE
        if (usual := median(cvs.values())) >= most:
            message = (
                f"{row.table}.{row.series} has CVs of about {usual:.3g}, so it counts for next to "
                "nothing. A CV is a share, 0.1 for 10%, and not a standard error."
            )
            severity = severity_if(usual >= 2 * most)
            yield Finding("cv_like_percentage", severity, message, row.table, row.series)
        for one in outliers(cvs, stock.settings.years[-1], least=_CV_TIMES):
            problem = f"the CV is {one}. A CV is a share, 0.1 for 10%."
            yield about(rows[one.year], "cv_far_from_series", False, problem)


def unlike_descriptions(stock: LengthBasedStock) -> Iterator[Finding]:
    """A year that alone has another fleet, season, sex or measure than the years beside it."""
    for table in (CatchRow, IndexRow, CompositionRow):
        for rows in by_series(stock.rows(table)).values():
            for column in _DESCRIBING:
                by_year: dict[int, set[str]] = defaultdict(set)
                for row in sorted(rows, key=lambda row: row.year):
                    by_year[row.year].add(vars(row).get(column, ""))
                years, said = list(by_year), list(by_year.values())
                for at in range(2, len(years)):
                    near = [*said[at - 2 : at], *said[at + 1 : at + 3]]
                    if all(one == near[0] for one in near) and said[at] - near[0]:
                        row = next(one for one in rows if one.year == years[at])
                        new, old = (" and ".join(sorted(one)) for one in (said[at], near[0]))
                        problem = f"the {column} is {new}, and {old} in the years beside it."
                        yield about(row, "row_unlike_series", False, problem)


def blank_landings(stock: LengthBasedStock) -> Iterator[Finding]:
    for row in stock.rows(CatchRow):
        is_recent = row.year > stock.settings.years[-1] - RECENT_YEARS
        if row.component == "retained" and is_recent and row.observed is None and not row.effort:
            problem = f"the landings of {row.year} are blank, so the model estimates them."
            yield about(row, "landings_blank", False, problem)
