"""The slips to look for among a season's tickets: duplicates, and numbers that cannot be."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import chain
from statistics import median
from typing import Any

from lithodes.management.season.tickets import WEIGHED, Ticket, code_key
from lithodes.results import Case, Finding, Severity, about_cases

# A legal snow crab is about 1 lb, and a record red king crab about 25.
_LIGHTEST_LB = {"retained": 0.4, "legal": 0.4, "sublegal": 0.01, "female": 0.01}
_HEAVIEST_LB = 25.0
# Legal males are of a few size classes, so deliveries differ little. Kilograms are 2.2 times.
_FROM_USUAL_WEIGHT = 2.0
_FROM_USUAL_RATE, _MOVES_RATE = 5.0, 1.25
_FEWEST_FOR_USUAL = 3
_SHARE_THAT_MATTERS = 0.01
_LONGEST_LULL_DAYS = 75
_USUAL_LULL_DAYS = 21
_MONTHS = 12


def _usual_weight(tickets: Sequence[Ticket], crab: str) -> float | None:
    pairs = ((one.amounts.get(crab), one.amounts.get(f"{crab}_lb", 0.0)) for one in tickets)
    weights = [pounds / count for count, pounds in pairs if count]
    possible = [one for one in weights if _LIGHTEST_LB[crab] <= one <= _HEAVIEST_LB]
    is_telling = crab in ("retained", "legal") and len(possible) >= _FEWEST_FOR_USUAL
    return median(possible) if is_telling else None


def misweighed(tickets: Sequence[Ticket], crab: str) -> list[Ticket]:
    """Those whose pounds and count of these crab cannot both be right."""
    least, most = _LIGHTEST_LB[crab], _HEAVIEST_LB
    if usual := _usual_weight(tickets, crab):
        least, most = max(least, usual / _FROM_USUAL_WEIGHT), min(most, usual * _FROM_USUAL_WEIGHT)
    return [
        one
        for one in tickets
        if (count := one.amounts.get(crab)) is not None
        and not least * count <= one.amounts[f"{crab}_lb"] <= most * count
    ]


def _weights(tickets: Sequence[Ticket], crab: str) -> list[Finding]:
    wrong, usual = misweighed(tickets, crab), _usual_weight(tickets, crab) or 0.0
    pairs = [(one.amounts[crab], one.amounts[f"{crab}_lb"]) for one in wrong]
    at_stake = math.fsum(abs(pounds - usual * count) for count, pounds in pairs)
    whole = math.fsum(one.amounts.get(f"{crab}_lb", 0.0) for one in tickets)
    severity: Severity = "serious" if at_stake >= _SHARE_THAT_MATTERS * whole else "doubt"
    beside = f", beside the usual {usual:.3g} lb" if usual else ""
    cases = (
        Case(f"{one} ({count:,.0f} crab in {pounds:,.0f} lb)", one.table)
        for one, (count, pounds) in zip(wrong, pairs, strict=True)
    )
    lead = f"The mean weight of these {crab} crab is impossible{beside}"
    return about_cases("impossible_mean_weight", severity, lead, cases)


def _catch_rates(landings: Sequence[Ticket]) -> list[Finding]:
    """Catch rates vary widely, so only one that moves the season's is worth a word."""
    wrong = set(map(id, misweighed(landings, "retained")))
    each = [
        (one, one.amounts["retained"], one.amounts["pot_lifts"])
        for one in landings
        if one.amounts.get("retained") and one.amounts.get("pot_lifts") and id(one) not in wrong
    ]
    if len(each) < _FEWEST_FOR_USUAL:
        return []
    usual = median(crab / pots for _, crab, pots in each)
    all_crab, all_pots = sum(crab for _, crab, _ in each), sum(pots for *_, pots in each)
    cases = (
        Case(f"{one} ({crab:,.0f} crab in {pots:,.0f} pot lifts)", one.table)
        for one, crab, pots in each
        if _apart(crab / pots, usual) > _FROM_USUAL_RATE
        and _apart(all_crab / all_pots, (all_crab - crab) / (all_pots - pots)) > _MOVES_RATE
    )
    lead = f"These are far from the usual {usual:.3g} crab a pot, and move the season's catch rate"
    return about_cases("catch_rate_unlike", "doubt", lead, cases)


def _apart(one: float, other: float) -> float:
    return max(one / other, other / one)


def _duplicates(tickets: Sequence[Ticket]) -> list[Finding]:
    """Two vessels may land alike, and so may two lines of a ticket. Single pots often do."""
    earlier: dict[Any, dict[str, list[Ticket]]] = defaultdict(lambda: defaultdict(list))
    cases = []
    for one in tickets:
        if not one.pounds and one.amounts.get("pot_lifts", 0) <= 1:
            continue
        by_vessel, vessel = earlier[one.day, one.pounds or one.facts[2:]], code_key(one.vessel)
        rivals = chain(by_vessel[vessel], by_vessel[""]) if vessel else chain(*by_vessel.values())
        if first := next((other for other in rivals if _may_repeat(other, one)), None):
            words = f"{first} and {one}" if first.number or one.number else str(one)
            cases.append(Case(words, one.table))
        by_vessel[vessel].append(one)
    lead = "These look like the same record twice, and both are counted"
    return about_cases("likely_duplicate", "doubt", lead, cases)


def _may_repeat(one: Ticket, other: Ticket) -> bool:
    if one.number and one.key[0] == other.key[0]:
        return False
    return all(other.amounts.get(name, amount) == amount for name, amount in one.amounts.items())


def _is_stray(day: date, nearest: date, others: Sequence[date]) -> bool:
    lull = abs((day - nearest).days)
    if lull > _USUAL_LULL_DAYS and day.day <= _MONTHS:
        # A spreadsheet of another country swaps the day and the month.
        swapped = day.replace(month=day.day, day=day.month)
        if any(abs((swapped - one).days) <= _USUAL_LULL_DAYS for one in others):
            return True
    return lull > _LONGEST_LULL_DAYS


def _stray_dates(tickets: Sequence[Ticket]) -> list[Finding]:
    """A fleet may stop for months, but one ticket alone so far off has a wrong month or year."""
    dated = sorted(((one.day, at) for at, one in enumerate(tickets) if one.day))
    if len(dated) <= _FEWEST_FOR_USUAL:
        return []
    cases = (
        Case(f"{tickets[at]}{f' on {day}' if tickets[at].number else ''}", tickets[at].table)
        for (day, at), (nearest, _) in (dated[:2], dated[:-3:-1])
        if _is_stray(day, nearest, [other for other, own in dated if own != at])
    )
    lead = "These are far from any other landing. A wrong date moves the pace and finishing date"
    return about_cases("date_far_from_others", "doubt", lead, cases)


def ticket_slips(tickets: Sequence[Ticket], table: str) -> list[Finding]:
    weights = (one for crab in WEIGHED[table] for one in _weights(tickets, crab))
    return [*weights, *_catch_rates(tickets), *_duplicates(tickets), *_stray_dates(tickets)]
