"""Each figure of each season, from the best source that has it."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from lithodes.assessment.status.earlier import earlier_in, last_mmb
from lithodes.kinds.history import AMOUNTS, in_a_sentence
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Advice, Assessment
from lithodes.stocks.history.as_set import from_history, has_calendar_years, season_name

THIS_FIT, HISTORY = "this fit", "history table"

_PAST_SEASONS = 5


class Sourced(NamedTuple):
    value: float
    source: str


class Seasons:
    """Amounts are in the result's unit. Without the stock there is only what results give."""

    def __init__(
        self,
        result: Assessment,
        advice: Advice,
        stock: Stock[AssessmentModel] | None,
        tac: float | None = None,
    ) -> None:
        self.result, self.stock, self.now = result, stock, advice.year
        self.calendar_years = stock is None or has_calendar_years(stock)
        self.figures: dict[str, dict[int, Sourced]] = defaultdict(dict)
        # Each source overrules those before it.
        for one in earlier_in(result):
            self._put(one.year - 1, one.label, msst=one.msst, mmb=one.last_mmb)
            self._put(one.year, one.label, ofl=one.ofl, abc=one.abc)
            self._put(one.year, f"the strategy in {one.label}", tac=one.tac)
        # The Council judges the season just ended by the new assessment.
        self._put(self.now - 1, THIS_FIT, msst=advice.msst, mmb=last_mmb(result))
        if stock:
            self._put_past("retained_catch", "catch table", stock.settings.landed_catch(stock))
            for name in (*AMOUNTS, "buffer", "vessels", "pot_lifts"):
                self._put_past(name, HISTORY, from_history(stock, name))
            management = stock.settings.management
            self._put_past("ofl", "stock.toml", management.previous_ofl)
            self._put_past("total_catch", "stock.toml", management.total_catch)
            self._put_past("vessels", "stock.toml", management.vessels)
        self._put(self.now, THIS_FIT, mmb=advice.mmb, tac=tac, ofl=advice.ofl, abc=advice.abc)

    def _put(self, year: int, source: str, **values: float | None) -> None:
        for name, value in values.items():
            if value is not None:
                self.figures[name][year] = Sourced(value, source)

    def _put_past(self, name: str, source: str, by_year: Mapping[int, float]) -> None:
        own = {year: Sourced(one, source) for year, one in by_year.items() if year < self.now}
        self.figures[name] |= own

    def value(self, name: str, year: int) -> float | None:
        found = self.figures[name].get(year)
        return found.value if found else None

    def name(self, year: int) -> str:
        return season_name(year, self.calendar_years)

    @property
    def past(self) -> range:
        """The seasons that the status table looks back on."""
        return range(self.now - _PAST_SEASONS, self.now)

    def sources(self, year: int) -> str:
        """As "MSST, MMB: this fit; the rest: history table"."""
        alike = defaultdict(list)
        for name in AMOUNTS:
            if found := self.figures[name].get(year):
                alike[found.source].append(in_a_sentence(name))
        if len(alike) == 1:
            return next(iter(alike))
        each = [f"{', '.join(names)}: {one}" for one, names in alike.items() if one != HISTORY]
        return "; ".join([*each, *[f"the rest: {HISTORY}"] * (HISTORY in alike)])

    def buffer(self, year: int) -> float | None:
        ofl, abc = (self.figures[name].get(year) for name in ("ofl", "abc"))
        if (stated := self.value("buffer", year)) is not None:
            return stated
        # An OFL that was set and an ABC that a run gave have no buffer between them.
        are_a_pair = ofl and abc and (ofl.source == abc.source or abc.source == HISTORY)
        return 1 - abc.value / ofl.value if are_a_pair and ofl and abc and ofl.value else None
