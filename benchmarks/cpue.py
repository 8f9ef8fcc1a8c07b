"""Times `lithodes cpue` against R, and against the number of pots.

Each run is a new process that reads the table, selects terms and gives the index with its
diagnostics. Times are CPU seconds. R's are those recorded beside each case, for selection alone.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

CASES = Path(__file__).parents[2] / "shared" / "reference" / "cpue"
LITHODES = str(Path(sys.executable).with_name("lithodes"))
COLUMNS = {
    "sim-pot-lifts": [
        "--count=legal_males",
        f"--map={CASES / 'sim-pot-lifts' / 'gear_codes.csv'}",
    ],
    "real-sablefish-longline": ["--count=sablefish", "--effort=hooks"],
}
LEAST_SPEED_UP = 5
POTS = (30_000, 100_000, 300_000)
VESSELS = 200
MOST_GROWTH = 1.25
"""The cost of a pot in the largest table, over that in the smallest."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(options: Sequence[str]) -> Cost:
    command = [LITHODES, "cpue", *options, "--json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed with status {status}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def cost(options: Sequence[str], repeats: int) -> Cost:
    seconds, megabytes = zip(*(run(options) for _ in range(repeats)), strict=True)
    return Cost(statistics.median(seconds), max(megabytes))


def compare_with_r(repeats: int) -> bool:
    print("| Case | R, recorded | Lithodes | Speed-up | Peak memory |\n|---|---|---|---|---|")
    all_met = True
    for name, columns in COLUMNS.items():
        for model in ("negbin", "year_block"):
            expected = json.loads((CASES / name / f"{model}.json").read_text())
            options = [str(CASES / name / "data.csv"), *columns]
            options += ["--terms", ", ".join(expected["candidates"])]
            if model == "year_block":
                options += ["--blocks", str(CASES / name / "blocks.csv")]
            theirs, ours = expected["r_cpu_seconds"]["total"], cost(options, repeats)
            is_met = theirs / ours.seconds >= LEAST_SPEED_UP
            all_met &= is_met
            cells = f"`{name}`, {model} | {theirs} s | {ours.seconds:.2f} s"
            cells += f" | {theirs / ours.seconds:.0f} | {ours.megabytes:.0f} MB"
            print(f"| {cells} |{'' if is_met else ' MISSED'}", flush=True)
    return all_met


def simulate(path: Path, pots: int) -> None:
    """Pots of 28 seasons. Each vessel has a usual captain, and all but depth matters."""
    random = np.random.default_rng(2023)
    levels = {"year": 28, "month": 9, "vessel": VESSELS, "captain": 250, "block": 10, "gear": 5}
    effects = {name: random.normal(0, 0.25, size) for name, size in levels.items()}
    codes = {name: random.integers(size, size=pots) for name, size in levels.items()}
    codes["captain"] = np.where(random.random(pots) < 0.6, codes["vessel"], codes["captain"])
    soak, depth = random.gamma(4, 3.5, pots), random.normal(200, 50, pots)
    mu = 25 * -np.expm1(-soak / 8) * np.exp(sum(effects[name][codes[name]] for name in levels))
    codes["year"] += 1995
    rows = np.column_stack(
        [*codes.values(), soak, depth, random.negative_binomial(2, 2 / (2 + mu))]
    )
    header = ",".join([*codes, "soak", "depth", "crab"])
    np.savetxt(path, rows, "%d,%d,V%d,C%d,%d,%d,%.1f,%d,%d", header=header, comments="")


def scale_with_pots(repeats: int) -> bool:
    print(f"\n| Simulated pots, {VESSELS} vessels | Lithodes | Per 1,000 pots | Peak memory |")
    print("|---|---|---|---|")
    terms = "ns(soak, 4), month, vessel, captain, block, gear, ns(depth, 4)"
    per_pot = []
    with tempfile.TemporaryDirectory() as scratch:
        for pots in POTS:
            simulate(path := Path(scratch, "pots.csv"), pots)
            ours = cost([str(path), "--count", "crab", "--terms", terms], repeats)
            per_pot.append(np.array(ours) / pots)
            cells = f"{ours.seconds:.1f} s | {1e6 * ours.seconds / pots:.0f} ms"
            print(f"| {pots:,} | {cells} | {ours.megabytes:.0f} MB |", flush=True)
    return bool(np.all(per_pot[-1] <= MOST_GROWTH * per_pot[0]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    if not CASES.is_dir():
        print(f"There is no {CASES}, so nothing is compared with R.")
    is_fast = not CASES.is_dir() or compare_with_r(repeats)
    is_linear = scale_with_pots(repeats)
    sys.exit(0 if is_fast and is_linear else "A target was missed.")


if __name__ == "__main__":
    main()
