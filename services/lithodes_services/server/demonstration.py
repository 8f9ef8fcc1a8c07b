"""Gives an empty service a simulated season to show, through the calls that anybody would make."""

import random
from dataclasses import dataclass
from datetime import date, timedelta

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import schedules_pb2, stocks_pb2
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents, StockSource

_YEAR = 2023
_OPENS, _CLOSES = date(_YEAR, 8, 1), date(_YEAR + 1, 4, 30)
_LEGAL_LB, _SUBLEGAL_LB = 4.4, 2.4
_POTS_SAMPLED = 60


@dataclass(frozen=True)
class _Fishery:
    name: str
    stock: str
    tac_lb: int
    vessels: str
    """A letter for each. Each delivers once a week."""
    pots: int
    """In a usual trip."""
    crab_per_pot: float
    weeks: int
    firings: tuple[int, ...] = ()
    """The weeks after which its advice is worked out. With none, it has no schedule."""


_FISHERIES = (
    _Fishery("east", "aigkc-east", 3_700_000, "ABCD", 400, 42, weeks=9, firings=(5, 7, 9)),
    # Its last week has come in since its last firing, so its advice is stale.
    _Fishery("west", "aigkc-west", 1_800_000, "EFG", 620, 21, weeks=11, firings=(10,)),
    # Tier 5 has no advice in season, and its catch is followed all the same.
    _Fishery("pribilof", "pigkc-tier5", 130_000, "HIJ", 110, 8, weeks=4),
)


def simulate_season(client: Client) -> None:
    draw = random.Random(1)
    for fishery in _FISHERIES:
        name = _open(client, fishery)
        records = stocks_pb2.AppendRecordsRequest(name=name)
        for week in range(1, fishery.weeks + 1):
            _add_week(records, fishery, week, draw)
            if week in (*fishery.firings, fishery.weeks):
                # The earlier weeks' tickets go again, and count once.
                client.call(client.stocks.AppendRecords, records)
                records.ClearField("request_id")
            if week in fishery.firings:
                request = schedules_pb2.FireScheduleRequest(name=f"schedules/{fishery.name}")
                client.wait(client.call(client.schedules.FireSchedule, request).operation)
        if not fishery.firings:
            client.calculate(client.assessments.Fit, FitRequest(stock=StockSource(stock=name)))


def _open(client: Client, fishery: _Fishery) -> str:
    settings = (
        f"format = 1\nsimulated = true\nyear = {_YEAR}\n"
        f"tac_lb = {fishery.tac_lb}\ncloses = {_CLOSES}\n"
    )
    request = stocks_pb2.CreateStockRequest(
        stock_id=fishery.name,
        contents=StockContents(bundled_stock=fishery.stock),
        season=[File(name="season.toml", content=settings.encode())],
    )
    name: str = client.call(client.stocks.CreateStock, request).name
    if fishery.firings:
        times = schedules_pb2.Schedule(
            stock=name, cron="0 6 * * MON", time_zone="America/Anchorage"
        )
        scheduling = schedules_pb2.CreateScheduleRequest(schedule_id=fishery.name, schedule=times)
        client.call(client.schedules.CreateSchedule, scheduling)
    return name


def _add_week(
    records: stocks_pb2.AppendRecordsRequest, fishery: _Fishery, week: int, draw: random.Random
) -> None:
    """Catch rates fall through the season, and the pots hold more small crab."""
    rate = fishery.crab_per_pot * 0.98**week
    for vessel in fishery.vessels:
        pots = round(fishery.pots * draw.uniform(0.8, 1.2))
        crab = round(pots * rate * draw.uniform(0.85, 1.15))
        records.landings.add(
            ticket=f"SIM-{vessel}{week:02}",
            date=str(_OPENS + timedelta(weeks=week, days=-draw.randrange(6))),
            vessel=vessel,
            pot_lifts=pots,
            retained=crab,
            retained_lb=round(crab * _LEGAL_LB * draw.uniform(0.97, 1.03)),
        )
    if fishery.firings:
        legal = round(_POTS_SAMPLED * rate * draw.uniform(1.03, 1.1))
        sublegal = round(legal * draw.uniform(0.2, 0.3) * 1.12**week)
        records.observer.add(
            sample=f"SIM-{week:02}",
            pot_lifts=_POTS_SAMPLED,
            legal=legal,
            legal_lb=round(legal * _LEGAL_LB),
            sublegal=sublegal,
            sublegal_lb=round(sublegal * _SUBLEGAL_LB),
        )
