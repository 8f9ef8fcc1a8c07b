"""Kills a loaded server at random moments, and checks that nothing acknowledged is lost.

python benchmarks/soak.py --kills 50
"""

import argparse
import random
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

from serving import serving
from soak_notices import Receiver, receiving
from soak_tickets import STOCK, Checks, Tickets

from lithodes_services.errors import Code, ServiceError
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import operations_pb2, runs_pb2, schedules_pb2, stocks_pb2
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents, StockSource

# The second has no landings, so each of its firings fails and must be told.
SCHEDULES = {"east": "*/2 * * * * *", "unopened": "*/10 * * * * *"}
SEASON = {
    "season.toml": "format = 1\nsimulated = true\nyear = 2023\ntac_lb = 3_700_000\n",
    "observer.csv": "pot_lifts,legal,legal_lb,sublegal,sublegal_lb\n110,4180,18310,1150,2760\n",
}
LONGEST_LIFE_SECONDS = 6.0
MOST_CALLS_IN_A_LIFE = 500


class Load:
    """Three callers. Each sends an unanswered request again, with its id, to the next server."""

    def __init__(self) -> None:
        self.operations: list[str] = []
        self.tickets = Tickets()
        self.runs: list[runs_pb2.Run] = []

    def fit(self, client: Client) -> None:
        stock = StockSource(contents=StockContents(bundled_stock="pigkc-tier5"))
        request = FitRequest(request_id=f"fit-{len(self.operations)}", stock=stock)
        self.operations.append(client.call(client.assessments.Fit, request).name)

    def read(self, client: Client) -> None:
        if len(self.runs) < len(self.operations):
            self.runs.append(client.wait(self.operations[len(self.runs)]))


def keep_calling(call: Callable[[Client], None], address: str) -> None:
    with Client(address, patience=0) as client:
        for _ in range(MOST_CALLS_IN_A_LIFE):
            try:
                call(client)
            except ServiceError as failure:
                if failure.code == Code.UNAVAILABLE and not failure.reason:
                    return
                if failure.reason != "QUEUE_FULL":
                    raise
            time.sleep(0.02)


def open_seasons(client: Client, load: Load) -> None:
    files = [File(name=name, content=text.encode()) for name, text in SEASON.items()]
    contents = StockContents(bundled_stock="aigkc-east")
    for key in SCHEDULES:
        stock = stocks_pb2.CreateStockRequest(stock_id=key, contents=contents, season=files)
        client.call(client.stocks.CreateStock, stock)
    load.tickets.send(client)
    for key, cron in SCHEDULES.items():
        times = schedules_pb2.Schedule(
            stock=f"stocks/{key}", cron=cron, time_zone="America/Anchorage"
        )
        schedule = schedules_pb2.CreateScheduleRequest(schedule_id=key, schedule=times)
        client.call(client.schedules.CreateSchedule, schedule)


def settle(client: Client, load: Load) -> list[operations_pb2.Operation]:
    """Stop the schedules, get an answer to each caller's last request, and let all work finish."""

    def listed(unfinished: bool) -> list[operations_pb2.Operation]:
        request = operations_pb2.ListOperationsRequest(unfinished=unfinished)
        pages = client.pages(client.operations.ListOperations, request)
        return [one for page in pages for one in page.operations]

    for key in SCHEDULES:
        pause = schedules_pb2.UpdateScheduleRequest(name=f"schedules/{key}", paused=True)
        client.call(client.schedules.UpdateSchedule, pause)
    while listed(unfinished=True):
        time.sleep(0.2)
    load.tickets.send(client)
    load.fit(client)
    client.wait(load.operations[-1])
    return listed(unfinished=False)


def firings_of(client: Client, key: str) -> list[schedules_pb2.Firing]:
    """Oldest first."""
    request = schedules_pb2.ListFiringsRequest(parent=f"schedules/{key}")
    pages = client.pages(client.schedules.ListFirings, request)
    return [one for page in pages for one in page.firings][::-1]


def checks(client: Client, load: Load, receiver: Receiver) -> Checks:
    operations = settle(client, load)
    advised, failed = (firings_of(client, key) for key in SCHEDULES)
    pages = client.pages(client.runs.ListRuns, runs_pb2.ListRunsRequest())
    ended = Counter(run.operation for page in pages for run in page.runs)
    ended.update(one.operation for one in failed)
    fits = [one.name for one in operations if one.metadata.kind == "fit"]
    yield f"{len(fits)} fits were each accepted once", fits[::-1] == load.operations
    yield (
        f"{len(operations)} operations each finished with one run, or as a failed firing",
        Counter(one.name for one in operations) == ended,
    )
    again = [client.runs.GetRun(runs_pb2.GetRunRequest(name=run.name)) for run in load.runs]
    yield f"{len(again)} runs that were read before a kill are unchanged", again == load.runs
    yield from load.tickets.checks(client)
    yield (
        f"{len(advised)} firings gave advice, {len(failed)} had no landings, and none was repeated",
        all(one.advice.landed_lb == load.tickets.total_in(one.stock) for one in advised)
        and all(one.error.file == "landings.csv" for one in failed)
        and all(
            old.due_time.seconds < new.due_time.seconds
            for each in (advised, failed)
            for old, new in pairwise(each)
        )
        and len(advised) + len(failed) == len(operations) - len(fits),
    )
    yield from receiver.checks(advised, failed, client.standing(STOCK).fisheries[0].share_of_tac)


def soak(store: Path, kills: int, draw: random.Random) -> bool:
    load, settings = Load(), store.with_name("notify.toml")
    options = ("--workers", "2", "--queue", "20", "--notify", str(settings))
    with receiving(settings) as receiver:
        for life in range(kills):
            with ThreadPoolExecutor() as threads, serving(store, *options) as (process, address):
                if not life:
                    with Client(address) as client:
                        open_seasons(client, load)
                calls = (load.fit, load.tickets.send, load.read)
                callers = [threads.submit(keep_calling, call, address) for call in calls]
                time.sleep(draw.uniform(0, LONGEST_LIFE_SECONDS))
                process.kill()
                for caller in callers:
                    caller.result()
        with serving(store, *options) as (_, address), Client(address) as client:
            found = dict(checks(client, load, receiver))
    for claim, holds in found.items():
        print(f"{'ok' if holds else 'FAILED':8}{claim}")
    return all(found.values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.kills < 1:
        parser.error("--kills must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        if not soak(Path(folder, "soak.duckdb"), arguments.kills, random.Random(arguments.seed)):
            raise SystemExit(1)
    print(f"Nothing was lost in {arguments.kills} kills.")
