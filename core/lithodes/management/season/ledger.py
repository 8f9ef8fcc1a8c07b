"""Counts each ticket once: the same again changes nothing, a changed one corrects it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from lithodes.management.season.tickets import NUMBER, Ticket
from lithodes.results import Case, Finding, about_cases

Effect: TypeAlias = Literal["added", "unchanged", "corrected", "voided", "dropped"]


@dataclass(frozen=True)
class Entry:
    """What became of one ticket."""

    effect: Effect
    before: Ticket | None
    after: Ticket | None

    @property
    def ticket(self) -> Ticket:
        ticket = self.after or self.before
        assert ticket
        return ticket


class Ledger:
    """The tickets of one table that count, in the order in which they first came."""

    def __init__(self, tickets: Iterable[Ticket] = ()) -> None:
        self._rows: list[Ticket | None] = []
        self._lines: dict[str, dict[str, int]] = defaultdict(dict)
        for ticket in tickets:
            self._add(ticket)

    @property
    def tickets(self) -> list[Ticket]:
        return [one for one in self._rows if one]

    def lines_of(self, ticket: Ticket) -> list[Ticket]:
        """All that have its number."""
        rows = (self._rows[at] for at in self._lines[ticket.key[0]].values())
        return [one for one in rows if one]

    def find(self, ticket: Ticket) -> Ticket | None:
        number, line = ticket.key
        at = self._lines[number].get(line)
        return None if at is None else self._rows[at]

    def post(self, ticket: Ticket) -> list[Entry]:
        """A void with no line number takes every line. One that finds nothing is unchanged."""
        if ticket.is_void:
            return self._void(ticket) or [Entry("unchanged", None, ticket)]
        if not (before := self.find(ticket)):
            self._add(ticket)
            return [Entry("added", None, ticket)]
        if before.facts == ticket.facts:
            return [Entry("unchanged", before, ticket)]
        number, line = ticket.key
        self._rows[self._lines[number][line]] = ticket
        return [Entry("corrected", before, ticket)]

    def _add(self, ticket: Ticket) -> None:
        if ticket.number:
            number, line = ticket.key
            self._lines[number][line] = len(self._rows)
        self._rows.append(ticket)

    def _void(self, void: Ticket) -> list[Entry]:
        if void.number:
            lines = self._lines[void.key[0]]
            named = [one for one in lines if not void.line or one == void.key[1]]
            found = [lines.pop(one) for one in named]
        else:
            rows = enumerate(self._rows)
            found = [at for at, one in rows if one and not one.number and one.facts == void.facts]
            found = found[-1:]
        entries = [Entry("voided", self._rows[at], None) for at in found]
        for at in found:
            self._rows[at] = None
        return entries


def counted(rows: Sequence[Ticket]) -> tuple[list[Ticket], list[Finding]]:
    """Those of a whole table that count. A void cancels what is above it."""
    ledger, repeats, unlined, voids = Ledger(), [], [], []
    # Samples that share their trip's number may well be alike, as two empty pots are.
    versions = {(one.key, one.facts) for one in rows if one.table == "observer" and not one.is_void}
    kinds_of_sample = Counter(key for key, _ in versions)
    for row in rows:
        if row.is_void:
            voids.append(Case(str(row), row.table))
        elif before := ledger.find(row):
            lines = ledger.lines_of(row)
            alike = [one.facts for one in ([before] if row.line else lines)]
            if row.facts in alike and (row.line or kinds_of_sample[row.key] < 2):
                repeats.append(Case(str(row), row.table))
                continue
            if row.line:
                raise _told_twice(before, row)
            # Such tables are older than line numbers, and all their rows have always counted.
            unlined.append(Case(str(row), row.table))
            taken = {one.key[1] for one in lines}
            row = replace(row, line=min({str(n + 2) for n in range(len(lines))} - taken, key=int))
        ledger.post(row)
    several = "These have rows that differ and no line numbers, so each row is counted as a line"
    return ledger.tickets, [
        *about_cases("ticket_repeated", "note", "These are repeated, and count once", repeats),
        *about_cases("ticket_void", "note", "These are void, and do not count", voids),
        *about_cases("ticket_lines_assumed", "doubt", several, unlined),
    ]


def _told_twice(first: Ticket, second: Ticket) -> Exception:
    problem = (
        f"{second} is also at {first.place.briefly} with other values. Keep the right one, or "
        "give each its own number in the column `line`"
    )
    return second.fault(NUMBER[second.table], problem)


def posted(stored: Sequence[Ticket], sent: Sequence[Ticket]) -> tuple[list[Ticket], list[Entry]]:
    """The tickets that count once these have been sent, and what became of each.

    Only the last word on a ticket is posted, so that a file with a ticket and its void changes
    nothing when it is sent again.
    """
    ledger, fresh, voids, entries = Ledger(stored), Ledger(), [], list[Entry]()
    for row in sent:
        if not row.is_void and (before := fresh.find(row)) and before.facts != row.facts:
            raise _told_twice(before, row)
        met = fresh.post(row)
        if row.is_void and (row.number or met[0].effect == "unchanged"):
            voids.append(row)
        elif met[0].effect == "unchanged":
            entries += met
    for void in voids:
        lines = ledger.lines_of(void) if void.number and not void.line else []
        for one in [replace(void, line=one.key[1]) for one in lines] or [void]:
            entries += [] if fresh.find(one) else ledger.post(one)
    for row in fresh.tickets:
        lines = ledger.lines_of(row)
        is_clear = row.line or len(fresh.lines_of(row)) > 1 or all(o.key == row.key for o in lines)
        if is_clear:
            entries += ledger.post(row)
        elif row.facts in [one.facts for one in lines]:
            entries.append(Entry("unchanged", row, row))
        else:
            raise row.fault("line", f"{row} is stored with line numbers; say which line this is")
    return ledger.tickets, entries


def replaced(before: Sequence[Ticket], rows: Sequence[Ticket]) -> list[Entry]:
    """What a whole new table, with these rows, does to the old one's tickets."""
    entries = _differences(before, counted(rows)[0])
    gone = Ledger(one.ticket for one in entries if one.effect == "dropped")
    voided = {id(one.before) for row in rows if row.is_void for one in gone.post(row)}
    return [
        replace(one, effect="voided") if one.before and id(one.before) in voided else one
        for one in entries
    ]


def _differences(before: Sequence[Ticket], after: Sequence[Ticket]) -> list[Entry]:
    old, entries, fresh = Ledger(before), [], []
    for ticket in after:
        if was := old.find(ticket):
            is_same = was.facts == ticket.facts
            entries.append(Entry("unchanged" if is_same else "corrected", was, ticket))
        else:
            fresh.append(ticket)
    kept = {one.ticket.key for one in entries}
    entries += [Entry("dropped", one, None) for one in before if one.number and one.key not in kept]
    unnumbered = [one for one in before if not one.number]
    left, added = Counter(one.facts for one in unnumbered), []
    for ticket in fresh:
        left[ticket.facts] -= 1
        if left[ticket.facts] >= 0:
            entries.append(Entry("unchanged", ticket, ticket))
        else:
            added.append(ticket)
    for was in unnumbered:
        if left[was.facts] > 0:
            left[was.facts] -= 1
            now = next((one for one in added if _mends(was, one)), None)
            entries.append(Entry("corrected" if now else "dropped", was, now))
            added = [one for one in added if one is not now]
    return [*entries, *(Entry("added", None, one) for one in added)]


def _mends(was: Ticket, now: Ticket) -> bool:
    """A row with no number is known by its day, its vessel, and all but one of its amounts."""
    pairs = list(zip(was.facts, now.facts, strict=True))
    is_known = was.facts[:2] == now.facts[:2] and len(was.amounts) > 2
    return is_known and sum(one != other for one, other in pairs) == 1
