"""The ledger of each season's catch as readers have been given it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Self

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

    as_of: date
    deliveries: Deliveries
    before_pace: Deliveries
    """Up to the days that its pace is worked out from. The pace gives this total away."""

    @classmethod
    def of(cls, rows: Iterable[tuple[str, date, float]], as_of: date, pace_days: int) -> Self:
        """Each row has a vessel, a day and pounds."""
        each = [(vessel, pounds, (as_of - day).days) for vessel, day, pounds in rows]
        return cls(
            as_of,
            deliveries_of((vessel, pounds) for vessel, pounds, _ in each),
            deliveries_of((vessel, pounds) for vessel, pounds, age in each if age >= pace_days),
        )


def publish_totals(session: Session, landings: Mapping[str, Landings]) -> bool:
    """Whether readers may have every fishery's catch to date. If so, they are taken to have it."""
    return _publish(session, {key: (one.deliveries, one.as_of) for key, one in landings.items()})


def publish_paces(session: Session, landings: Mapping[str, Landings]) -> bool:
    return _publish(session, {key: (one.before_pace, None) for key, one in landings.items()})


def _publish(session: Session, totals: Mapping[str, tuple[Deliveries, date | None]]) -> bool:
    new = {}
    for fishery, (deliveries, as_of) in totals.items():
        ledger, pounds = disclosures.published(session, fishery), pounds_of(deliveries)
        change, is_known = Counter(deliveries), not deliveries
        is_listed = not as_of and is_known
        for one in ledger:
            change.subtract(one.change)
            if one.landed_lb == pounds and not any(change.values()):
                is_known, is_listed = True, is_listed or as_of in (None, one.as_of)
        older = disclosures.published_by_first_release(session, fishery)
        if not is_known and not (
            is_safe_after(change, [one.change for one in ledger])
            and all(is_safe_beside(deliveries, one) for one in older)
        ):
            return False
        if not is_listed:
            new[fishery] = Total(change, as_of, pounds)
    for fishery, total in new.items():
        disclosures.publish(session, fishery, total)
    return True
