"""The service's latency under load, a fit by RPC against one by command, and its memory.

python benchmarks/service.py
"""

import argparse
import statistics
import subprocess
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from serving import LITHODES, serving

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import runs_pb2, service_pb2

STOCK = "aigkc-east"
QUICK_STOCK = "pigkc-tier5"


def seconds_for(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def compare_fits(address: str, repeats: int) -> None:
    def command(*options: str) -> None:
        arguments = [LITHODES, "assess", STOCK, "--json", *options]
        subprocess.run(arguments, check=True, capture_output=True)

    with Client(address) as client:
        ways: dict[str, Callable[[], object]] = {
            "by command": command,
            "by command with --server": partial(command, "--server", address),
            "by RPC": partial(client.assess, STOCK),
        }
        times = [[seconds_for(way) for way in ways.values()] for _ in range(repeats)]
    print(f"A fit of {STOCK}, as the median of {repeats}, by the clock")
    for name, each in zip(ways, zip(*times, strict=True), strict=True):
        print(f"  {name:28}{statistics.median(each):7.2f} s")


def read_for(address: str, seconds: float, pause: float) -> list[tuple[str, float]]:
    numbers = service_pb2.OflNumbers(tier=4, mmb=550, b_msy=1000, natural_mortality=0.18)
    with Client(address) as client:
        ofl = client.assessments.ComputeOfl
        calls: dict[str, Callable[[], object]] = {
            "GetRun": partial(client.runs.GetRun, runs_pb2.GetRunRequest(name="runs/1")),
            "ListRuns": partial(client.runs.ListRuns, runs_pb2.ListRunsRequest()),
            "ComputeOfl, stored fit": partial(ofl, service_pb2.ComputeOflRequest(run="runs/1")),
            "ComputeOfl, plain numbers": partial(
                ofl, service_pb2.ComputeOflRequest(numbers=numbers, buffer=0.25)
            ),
        }
        # The first call also makes the connection.
        calls["GetRun"]()
        found, end = [], time.monotonic() + seconds
        while time.monotonic() < end:
            for name, call in calls.items():
                found.append((name, seconds_for(call)))
                time.sleep(pause)
    return found


def fit_until(done: threading.Event, address: str) -> int:
    fits = 0
    with Client(address) as client:
        while not done.is_set() and fits < 10_000:
            client.assess(STOCK)
            fits += 1
    return fits


def latency(address: str, clients: int, seconds: float, pause: float) -> None:
    done, by_call = threading.Event(), defaultdict(list)
    with ThreadPoolExecutor(clients + 2) as threads:
        fitters = [threads.submit(fit_until, done, address) for _ in range(2)]
        try:
            for found in threads.map(lambda _: read_for(address, seconds, pause), range(clients)):
                for name, taken in found:
                    by_call[name].append(1000 * taken)
        finally:
            done.set()
    rate, fits = sum(map(len, by_call.values())) / seconds, sum(one.result() for one in fitters)
    print(
        f"{clients} clients, {1000 * pause:g} ms between calls: {rate:,.0f} a second, {fits} fits"
    )
    for name, times in by_call.items():
        cuts = statistics.quantiles(times, n=100)
        print(f"  {name:28}median {cuts[49]:5.1f} ms   p99 {cuts[98]:5.1f} ms")


def resident_mb(server: int) -> tuple[float, float]:
    """Of the server, and of its workers together."""
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
    rows = [tuple(map(int, line.split())) for line in listing.splitlines()]
    own, workers = (sum(row[2] for row in rows if row[at] == server) / 1024 for at in (0, 1))
    return own, workers


def memory(server: int, address: str, stock: str, runs: int) -> None:
    print(f"Resident memory over {runs:,} runs of {stock}")
    with Client(address) as client, ThreadPoolExecutor(2) as threads:
        for fifth in range(1, 6):
            list(threads.map(lambda _: client.assess(stock), range(runs // 5)))
            own, workers = resident_mb(server)
            print(
                f"  {fifth * (runs // 5):6,} runs: server {own:4.0f} MB, workers {workers:5.0f} MB"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--stock", default=QUICK_STOCK, help="for the runs that test memory")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder, "benchmark.duckdb"), "--workers", "2") as (process, at),
    ):
        compare_fits(at, options.repeats)
        for between in (0.1, 0.0):
            latency(at, options.clients, options.seconds, between)
        memory(process.pid, at, options.stock, options.runs)
