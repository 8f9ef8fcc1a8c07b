"""Times, in the zone of a stock's schedule."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from google.protobuf.timestamp_pb2 import Timestamp

from lithodes_services.briefing.asking import Ask, listed
from lithodes_services.rpc.messages import moment
from lithodes_services.rpc.v1.schedules_pb2 import ListSchedulesRequest, Schedule


def schedules_of(ask: Ask) -> list[Schedule]:
    return list(listed(ask, "schedules", ListSchedulesRequest(page_size=1000)))


def zone_of(stock: str, schedules: Iterable[Schedule]) -> str:
    """A stock without a schedule has the zone that the others share, or else UTC."""
    zones = [(one.stock, one.time_zone) for one in schedules]
    shared = {zone for _, zone in zones}
    own = (zone for name, zone in zones if name == stock.partition("@")[0])
    return next(own, shared.pop() if len(shared) == 1 else "UTC")


def local(stamp: Timestamp, zone: str) -> datetime:
    return moment(stamp).astimezone(ZoneInfo(zone)).replace(microsecond=0)


def clock(when: datetime) -> str:
    return f"{when:%Y-%m-%d %H:%M %Z}"


def plain(value: Any) -> dict[str, Any]:
    """A dataclass as JSON, with each time in its zone."""
    return asdict(
        value,
        dict_factory=lambda pairs: {
            name: one.isoformat() if isinstance(one, datetime) else one for name, one in pairs
        },
    )
