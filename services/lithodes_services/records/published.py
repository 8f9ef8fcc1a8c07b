"""The ledger of each season's catch as readers have been given it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from lithodes.management.season.settings import SeasonSettings
from lithodes.management.season.tickets import Ticket
from lithodes_services.confidentiality.totals import (
    Deliveries,
    deliveries_of,
    is_safe_after,
    is_safe_beside,
    pounds_of,
)
from lithodes_storage import Session, disclosures
from lithodes_storage.disclosures import Total


@dataclass(frozen=True)
class Landings:
    """One fishery's catch to date."""

    title: str
    year: int
    rows: tuple[tuple[date, str, float], ...]
    """Each has a day, a vessel and pounds."""
    as_of: date
    before_pace: date
    """The last day before those of its pace. The pace gives away the catch until then."""

    @classmethod
    def of(cls, title: str, tickets: Iterable[Ticket], settings: SeasonSettings) -> Self:
        rows = tuple((one.day, one.vessel, one.pounds) for one in tickets if one.day)
        as_of = settings.as_of or max((day for day, *_ in rows), default=date(settings.year, 1, 1))
        return cls(title, settings.year, rows, as_of, as_of - timedelta(days=settings.pace_days))

    def until(self, last: date) -> Deliveries:
        return deliveries_of((vessel, lb) for day, vessel, lb in self.rows if day <= last)


class _Book:
    def __init__(self, session: Session, fishery: str) -> None:
        self._session, self._fishery = session, fishery
        self.totals = disclosures.published(session, fishery)
        self._older = disclosures.published_by_first_release(session, fishery)

    def change_to(self, deliveries: Deliveries) -> tuple[Deliveries, bool]:
        """From the last total, and whether readers have this one already."""
        change, pounds, is_known = Counter(deliveries), pounds_of(deliveries), not deliveries
        for one in self.totals:
            change.subtract(one.change)
            is_known |= one.landed_lb == pounds and not any(change.values())
        return Counter({key: count for key, count in change.items() if count}), is_known

    def allows(self, deliveries: Deliveries) -> bool:
        change, is_known = self.change_to(deliveries)
        return is_known or (
            is_safe_after(change, [one.change for one in self.totals])
            and all(is_safe_beside(deliveries, one) for one in self._older)
        )

    def add(self, deliveries: Deliveries, as_of: date | None) -> None:
        change, is_known = self.change_to(deliveries)
        if as_of or not is_known:
            self.totals.append(Total(change, as_of, pounds_of(deliveries)))
            disclosures.publish(self._session, self._fishery, self.totals[-1])


class Ledger:
    """One fishery's, kept by title and by stored stock: a copy or a new title is no fresh start."""

    def __init__(self, session: Session, stock: str, part: str, landings: Landings) -> None:
        self._others = [_Book(session, f"{landings.title}, {landings.year}")]
        key = f"{stock.partition('@')[0]}:{part}:{landings.year}"
        self._own = [_Book(session, key)] if stock else []

    def allows(self, deliveries: Deliveries) -> bool:
        return all(book.allows(deliveries) for book in (*self._own, *self._others))

    def add(self, deliveries: Deliveries, as_of: date | None = None) -> None:
        """With a date, it is also the stored stock's catch by then."""
        for book in self._own:
            book.add(deliveries, as_of)
        for book in self._others:
            book.add(deliveries, None)

    def cumulative(self) -> dict[date, float]:
        """A later total takes the place of any that it shows to have been wrong."""
        catch: dict[date, float] = {}
        for _, as_of, pounds in (one for book in self._own for one in book.totals):
            if as_of:
                catch = {day: lb for day, lb in catch.items() if day < as_of and lb <= pounds}
                catch[as_of] = pounds
        return {day: pounds for day, pounds in catch.items() if pounds}


def publish_run(session: Session, stock: str, by_part: Mapping[str, Landings]) -> tuple[bool, bool]:
    """Whether readers may have a run's catch to date, and its pace. If so, they now have them."""
    ledgers = [(Ledger(session, stock, part, one), one) for part, one in by_part.items()]

    def publish(totals: list[tuple[Ledger, Deliveries]]) -> bool:
        if is_safe := bool(totals) and all(ledger.allows(total) for ledger, total in totals):
            for ledger, total in totals:
                ledger.add(total)
        return is_safe

    has_total = publish([(ledger, one.until(one.as_of)) for ledger, one in ledgers])
    has_pace = has_total and publish([(ledger, o.until(o.before_pace)) for ledger, o in ledgers])
    return has_total, has_pace


def publish_revision(ledger: Ledger, landings: Landings) -> None:
    """Its total if that is safe, and then as many of the days since the last as still are."""
    total, known = landings.until(landings.as_of), ledger.cumulative()
    last = max(known, default=date.min)
    is_listed = (last, known[last]) == (landings.as_of, pounds_of(total)) if known else not total
    if is_listed or not ledger.allows(total):
        return
    days = sorted({landings.before_pace, *(day for day, *_ in landings.rows)})
    if days := [day for day in days if last < day < landings.as_of]:
        ledger.add(total)
    # The pace comes before the chart.
    if landings.before_pace in days and ledger.allows(
        paced := landings.until(landings.before_pace)
    ):
        ledger.add(paced)
    for day in days:
        if (earlier := landings.until(day)) and ledger.allows(earlier):
            ledger.add(earlier, day)
    ledger.add(total, landings.as_of)
