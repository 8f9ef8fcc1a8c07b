"""A history table against itself, the stock's catch and the fit."""

import math
from collections.abc import Iterator, Mapping
from statistics import median

from lithodes.kinds.history import AMOUNTS, PastSeason, in_a_sentence
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Assessment, Case, Finding, about_cases
from lithodes.results.tables import figure
from lithodes.stocks.slips.history import severity_if

DISAGREES, WRONG_UNIT = "history_disagrees", "history_unit"

_TABLE = PastSeason.table
_RECENT_SEASONS = 5
# Published tables are rounded, and some columns are converted from pounds.
_ROUNDING, _BUFFER_ROUNDING, _REVISED_CATCH = 1.02, 0.02, 1.15
# Pounds and kilograms differ by 2.2, and any other two of our units by more.
_ANOTHER_UNIT, _ABSURD = 1.8, 10.0
# Snow crab's OFL fell 25-fold in a year.
_LARGEST_CHANGE = 100.0
# A slipped decimal point is tenfold, and a revision may hide some of that.
_SLIPPED_POINT = 6.0
# As the gradient is at GMACS's estimates.
_NEARLY_FLAT = 0.1


def require_possible(row: PastSeason) -> None:
    for less, more, slack in (
        ("abc", "ofl", 1 + 1e-9),
        ("retained_catch", "total_catch", _ROUNDING),
    ):
        low, high = getattr(row, less), getattr(row, more)
        if low is not None and high is not None and low > slack * high:
            problem = f"the {in_a_sentence(less)} is above the {in_a_sentence(more)}"
            raise row.fault(less, f"{problem}; check both, and the units of their columns")


def _ratios(some: Mapping[int, float], others: Mapping[int, float]) -> dict[int, float]:
    return {year: one / others[year] for year, one in some.items() if one and others.get(year)}


def _times(ratio: float) -> float:
    return max(ratio, 1 / ratio)


def _unlike(column: str, ratios: Mapping[int, float], other: str, limit: float) -> list[Finding]:
    """A whole column that is off by the same factor."""
    if not ratios or (times := _times(usual := median(ratios.values()))) <= limit:
        return []
    message = (
        f"In the history table, the {in_a_sentence(column)} is about {figure(times, 2)} times "
        f"{'above' if usual > 1 else 'below'} {other}. Check its unit, and that it is this stock's."
    )
    return [Finding(WRONG_UNIT, severity_if(times > _ABSURD * limit), message, _TABLE)]


def _in_seasons(lead: str, years: list[int]) -> list[Finding]:
    cases = (Case(str(year), _TABLE, year=year) for year in sorted(years))
    return about_cases(DISAGREES, "doubt", f"In the history table, {lead}", cases)


def _out_of_line(column: str, ratios: Mapping[int, float], other: str) -> list[Finding]:
    """Single cells, in a column that is not wrong as a whole."""
    off = [year for year, one in ratios.items() if _times(one) > _SLIPPED_POINT]
    lead = f"the {in_a_sentence(column)} is far from {other}, as by a slipped decimal point, in"
    return _in_seasons(lead, off)


def doubts_about_history(stock: Stock[AssessmentModel]) -> Iterator[Finding]:
    if not (rows := stock.history.seasons):
        return
    given = {name: stock.history.by_year(name) for name in AMOUNTS}
    yield from _against_catch(given, stock.settings.landed_catch(stock))
    over = [year for year, one in _ratios(given["tac"], given["abc"]).items() if one > _ROUNDING]
    yield from _in_seasons("the TAC is above the ABC in", over)
    shares = _ratios(given["abc"], given["ofl"])
    stated = {row.season: row.buffer for row in rows if row.season in shares}
    off = [y for y, one in stated.items() if one and abs(1 - shares[y] - one) > _BUFFER_ROUNDING]
    yield from _in_seasons("the buffer is not 1 - ABC / OFL in", off)
    yield from _unlike("msst", _ratios(given["msst"], given["mmb"]), "its MMB", _LARGEST_CHANGE)
    rates = _ratios(given["ofl"], given["mmb"])
    if rates and min(rates.values()) > 1:
        yield from _unlike("ofl", rates, "its MMB", _ANOTHER_UNIT)
    yield from _unlike("abc", shares, "its OFL", _ABSURD) or _out_of_line("abc", shares, "its OFL")
    yield from _unlike(
        "total_catch", _ratios(given["total_catch"], given["ofl"]), "its OFL", 4 * _LARGEST_CHANGE
    )
    for name in ("msst", "mmb", "tac", "ofl", "abc"):
        before = {year + 1: one for year, one in given[name].items()}
        jumps = [
            y for y, one in _ratios(given[name], before).items() if _times(one) > _LARGEST_CHANGE
        ]
        yield from _in_seasons(
            f"the {in_a_sentence(name)} changes over a hundredfold, as by a slip of unit, in", jumps
        )
    management = stock.settings.management
    for key, name in (("previous_ofl", "ofl"), ("total_catch", "total_catch")):
        ratios = _ratios(given[name], getattr(management, key))
        lead = f"the {in_a_sentence(name)} differs from management.{key}, which is used, in"
        yield from _in_seasons(lead, [y for y, one in ratios.items() if _times(one) > _ROUNDING])


def _against_catch(
    given: Mapping[str, Mapping[int, float]], landed: Mapping[int, float]
) -> Iterator[Finding]:
    ratios = _ratios(given["retained_catch"], landed)
    if unlike := _unlike("retained_catch", ratios, "the catch table's", _ANOTHER_UNIT):
        yield from unlike
    else:
        # A closed season's few tonnes are rounded as the open ones are.
        least = (_ROUNDING - 1) * max(given["retained_catch"].values(), default=0.0)
        off = [
            year
            for year in sorted(ratios)[-_RECENT_SEASONS:]
            if _times(ratios[year]) > _REVISED_CATCH
            and abs(given["retained_catch"][year] - landed[year]) > least
        ]
        yield from _in_seasons("the retained catch is not the catch table's in", off)
    over = {year: one for year, one in _ratios(given["ofl"], landed).items() if one < 1}
    if 2 * len(over) > len(given["ofl"]):
        yield from _unlike("ofl", over, "the catch that was landed", _ANOTHER_UNIT)
    # A fleet may leave much of a TAC, and seldom does so in most years.
    ratios = _ratios(given["tac"], {**given["retained_catch"], **landed})
    if not unlike:
        is_judged = len(ratios) > 2
        yield from _unlike(
            "tac", ratios, "the retained catch", _ANOTHER_UNIT if is_judged else _ABSURD
        )


def doubts_about_fit(stock: Stock[AssessmentModel], result: Assessment) -> Iterator[Finding]:
    """An assessment revises its past, though seldom by as much as a wrong unit does."""
    is_at_a_fit = result.converged or result.max_gradient < _NEARLY_FLAT
    if not (stock.history.seasons and is_at_a_fit and (advice := result.advice)):
        return
    mmb = {one.year: one.value for one in result.mmb}
    ratios = _ratios(stock.history.by_year("mmb"), mmb)
    other = "this fit's for the same years"
    yield from _unlike("mmb", ratios, other, _ANOTHER_UNIT) or _out_of_line("mmb", ratios, other)
    recent = range(advice.year - _RECENT_SEASONS, advice.year)
    for name, now, limit in (
        ("msst", advice.msst, _ANOTHER_UNIT),
        ("ofl", advice.ofl, _LARGEST_CHANGE),
    ):
        if now and math.isfinite(now):
            ratios = _ratios(stock.history.by_year(name), dict.fromkeys(recent, now))
            unlike = _unlike(name, ratios, "this fit's", limit)
            yield from unlike or (
                _out_of_line(name, ratios, "this fit's") if name == "msst" else ()
            )
