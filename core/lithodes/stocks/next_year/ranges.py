"""Which of a stock's years move on, and why. docs/reference/next-year.md tabulates these rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.parameters import Change, Deviations, Trend
from lithodes.kinds.settings import walk
from lithodes.spelling import so_many
from lithodes.stocks.length_based.tables import CatchRow, Sighting
from lithodes.stocks.years import Dated, Keys, dated_settings, dotted

_LONGEST_WINDOW = 5
# The latest recruits are barely seen, and bycatch comes in late. A range that ends further back
# than this was put there for another reason.
_LONGEST_LAGS = {
    "recruitment_years": 5,
    "recruitment.deviations.years": 5,
    "recruitment.sex_ratio.years": 5,
    "f_years": 2,
    "b_msy_years": 1,
}
_LONG_TERM_MEANS = ("recruitment_years", "b_msy_years")


@dataclass(frozen=True)
class Choice:
    """What became of a setting. If it stays, `now` is None."""

    keys: Keys
    was: Any
    now: Any
    why: str
    to_decide: bool = False


class Ranges:
    def __init__(self, stock: Stock[AssessmentModel], last: int, in_season: bool) -> None:
        """A season's catch tells nothing new of any mean, so only what must reach it moves."""
        self._stock, self._last, self._in_season = stock, last, in_season
        self._dated = list(dated_settings(stock.settings))
        rows = [row for rows in stock.tables.values() for row in rows]
        fishing = {row.fleet for row in rows if isinstance(row, CatchRow)}
        ahead = [row for row in rows if isinstance(row, Sighting) and row.year > last]
        self._seen_ahead = {(row.table, row.series) for row in ahead}
        self._seen_ahead |= {("fleets", row.fleet) for row in ahead if row.fleet not in fishing}

    def choices(self) -> Iterator[Choice]:
        for one in self._dated:
            choose = {"year": self._year, "range": self._range}.get(one.shape, self._each_year)
            if chosen := choose(one):
                yield chosen
        for path, node in walk(self._stock.settings):
            if isinstance(node, Trend) and self._last <= node.knots[-1] < self._last + 1:
                why = "the trend now runs past its last knot"
                yield Choice((path, "knots"), node.knots, None, why, True)
        for name, entry in self._stock.settings.raw.items():
            if str(self._last) in str(getattr(entry, "options", "")):
                why = f"they name {self._last}, and are left as they are"
                yield Choice(("raw", name, "options"), None, None, why, True)

    def _year(self, one: Dated) -> Choice | None:
        last, year = self._last, one.value
        if one.keys == ("advice", "year"):
            return Choice(one.keys, year, (year or last + 1) + 1, "the year of the advice")
        if year is None or str(one.keys[-1]).startswith("first") or one.keys[0] == "management":
            return None
        if year == last or (year == last + 1 and not self._in_season):
            return Choice(one.keys, year, year + 1, "was the latest year")
        return _stays(one, "was not the last year") if year < last else None

    def _each_year(self, one: Dated) -> Choice | None:
        is_reminded = one.keys == ("management", "previous_ofl")
        if isinstance(one.owner, Deviations) or is_reminded or self._last + 1 in one.value:
            return None
        why = f"has {self._last}; add {self._last + 1} if it applies"
        return Choice(one.keys, None, None, why, True) if self._last in one.value else None

    def _range(self, one: Dated) -> Choice | None:
        if one.keys[0] == "management":
            return _stays(one, "is the harvest strategy's own choice")
        if str(one.keys[-1]).endswith("_years"):
            return self._averaged(one)
        return self._period(one)

    def _period(self, one: Dated) -> Choice | None:
        """Years in which something holds. One that ended long ago is history, and no news."""
        (first, end), last = one.value, self._last
        if end < last:
            lagged = self._lagged(one)
            is_history = isinstance(one.owner, Change) or one.keys[0] == "fleets"
            return lagged or (None if is_history else _stays(one, "ended before the last year"))
        if end > (last if self._in_season else last + 1) or self._is_followed(one):
            return None
        if end == last and one.keys[:2] in self._seen_ahead:
            return _stays(one, f"ended before the survey of {last + 1}")
        longer = (first, end + 1)
        if first == end and isinstance(one.owner, Change):
            return Choice(one.keys, one.value, longer, "was for one year; does it go on?", True)
        why = "ran to the last year" if end == last else "ran to the year after the last"
        return Choice(one.keys, one.value, longer, why)

    def _is_followed(self, one: Dated) -> bool:
        """Whether the next year has a period of its own already. Links may overlap."""
        is_listed = len(one.keys) > 2 and isinstance(one.keys[-2], int) and one.keys[-3] != "links"
        return is_listed and any(
            other.shape == "range"
            and other.keys[:-2] == one.keys[:-2]
            and other.value[0] == one.value[1] + 1
            for other in self._dated
        )

    def _averaged(self, one: Dated) -> Choice | None:
        (first, end), last = one.value, self._last
        if end > last + 1 or (self._in_season and one.keys[0] != "advice"):
            return None
        if end < last:
            return self._lagged(one) or _stays(one, "ended before the last year")
        if self._is_window(one):
            why = "is the latest year" if first == end else f"rolls, as {end - first + 1} years"
            return Choice(one.keys, one.value, (first + 1, end + 1), why)
        return Choice(one.keys, one.value, (first, end + 1), "grows from the same first year")

    def _is_window(self, one: Dated) -> bool:
        length = one.value[1] - one.value[0] + 1
        may_roll = not self._in_season and str(one.keys[-1]).endswith("_years")
        is_short = length <= _LONGEST_WINDOW and one.keys[-1] not in _LONG_TERM_MEANS
        return length == 1 or (may_roll and is_short)

    def _lagged(self, one: Dated) -> Choice | None:
        (first, end), lag = one.value, self._last - one.value[1]
        longest = _LONGEST_LAGS.get(str(one.keys[-1])) or _LONGEST_LAGS.get(dotted(one.keys), 0)
        if self._in_season or lag > longest:
            return None
        why = f"keeps its lag of {so_many(lag, 'year')}"
        return Choice(one.keys, one.value, (first + self._is_window(one), end + 1), why)


def _stays(one: Dated, why: str) -> Choice:
    return Choice(one.keys, one.value, None, why, True)
