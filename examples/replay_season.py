"""Replays a simulated season week by week, and prints how the advice for the next one moves.

lithodes serve &
python examples/replay_season.py
"""

import argparse
import random
import uuid
from datetime import date, timedelta

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import schedules_pb2, stocks_pb2
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents

SEASON = b"format = 1\nsimulated = true\nyear = 2023\ntac_lb = 3_700_000\n"
OPENING = date(2023, 8, 15)
VESSELS = ("A", "B", "C", "D")
LEGAL_LB, SUBLEGAL_LB = 4.4, 2.4


def simulated_week(week: int, draw: random.Random) -> stocks_pb2.AppendRecordsRequest:
    """Catch rates fall through the season, and the pots hold more small crab."""
    records, cpue = stocks_pb2.AppendRecordsRequest(), 42 * 0.97**week
    for vessel in VESSELS:
        pots = draw.randint(350, 550)
        crab = round(pots * cpue * draw.uniform(0.85, 1.15))
        day = OPENING + timedelta(weeks=week)
        records.landings.add(
            date=str(day), vessel=vessel, pot_lifts=pots, retained=crab, retained_lb=crab * LEGAL_LB
        )
    legal = round(60 * cpue * draw.uniform(1.0, 1.1))
    sublegal = round(legal * draw.uniform(0.2, 0.3) * 1.05**week)
    records.observer.add(
        pot_lifts=60,
        legal=legal,
        legal_lb=legal * LEGAL_LB,
        sublegal=sublegal,
        sublegal_lb=sublegal * SUBLEGAL_LB,
    )
    return records


def open_season(client: Client) -> schedules_pb2.Schedule:
    """Store the stock and its schedule. It is paused, because the replay does not wait a week."""
    name = f"replay-{uuid.uuid4().hex[:8]}"
    stock = client.call(
        client.stocks.CreateStock,
        stocks_pb2.CreateStockRequest(
            stock_id=name,
            contents=StockContents(bundled_stock="aigkc-east"),
            season=[File(name="season.toml", content=SEASON)],
        ),
    )
    schedule = schedules_pb2.Schedule(
        stock=stock.name, cron="0 6 * * MON", time_zone="America/Anchorage", paused=True
    )
    request = schedules_pb2.CreateScheduleRequest(schedule_id=name, schedule=schedule)
    return client.call(client.schedules.CreateSchedule, request)


def replay(client: Client, weeks: int) -> None:
    schedule, draw = open_season(client), random.Random(1)
    firings = client.schedules.WatchAdvice(schedules_pb2.WatchAdviceRequest(name=schedule.name))
    print(f"DEMONSTRATION, NOT ADVICE: {schedule.name} has simulated data.")
    print("Week ending   Landed (lb)   OFL (t)   ABC (t)   TAC (t)   Change")
    for week in range(1, weeks + 1):
        records = simulated_week(week, draw)
        records.name = schedule.stock
        client.call(client.stocks.AppendRecords, records)
        client.call(
            client.schedules.FireSchedule, schedules_pb2.FireScheduleRequest(name=schedule.name)
        )
        firing, day = next(firings), records.landings[0].date
        if firing.HasField("advice"):
            now = firing.advice
            change = f"{now.change.tac:+9.1f}" if now.HasField("change") else ""
            limits = f"{now.ofl:10,.1f}{now.abc:10,.1f}{now.tac:10,.1f}"
            print(f"{day}{now.landed_lb:15,.0f}{limits}{change}", flush=True)
        else:
            print(f"{day}   no advice: {firing.error.message or 'the fit did not converge'}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--server", default="127.0.0.1:50051")
    parser.add_argument("--weeks", type=int, default=12)
    arguments = parser.parse_args()
    with Client(arguments.server) as connected:
        replay(connected, arguments.weeks)
