"""Times `lithodes spatial-index` on simulated pots, as whole processes, against their number."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

LITHODES = str(Path(sys.executable).with_name("lithodes"))
SIMULATE = Path(__file__).parents[1] / "examples" / "simulate_pots.py"
POTS, YEARS, VERTICES, MOST_SECONDS = 18_000, 20, 150, 120
TERMS = "s(depth), s(vessel, bs = 're')"


def timed(pots: int, family: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        simulate = [sys.executable, str(SIMULATE), folder, f"--pots={pots}", f"--years={YEARS}"]
        subprocess.run(simulate, check=True)
        options = f"--count=crab --x=x_km --y=y_km --grid=grid.csv --mesh-size={VERTICES} --json"
        command = [LITHODES, "spatial-index", "simulated_pots.csv", *options.split()]
        began, before = time.perf_counter(), os.times()
        printed = subprocess.check_output(
            [*command, f"--family={family}", f"--terms={TERMS}"], cwd=folder
        )
        seconds, cpu = time.perf_counter() - began, sum(os.times()[2:4]) - sum(before[2:4])
        truth = np.loadtxt(Path(folder, "truth.csv"), delimiter=",", skiprows=1)[:, 1]
    result = json.loads(printed)
    misses = (
        np.std(np.log([one[name] for one in result["index"]] / truth))
        for name in ("bias_corrected", "nominal")
    )
    print(
        f"{family:8}{pots:7,} pots, {len(result['vertices'])} vertices: {seconds:5.1f} s "
        f"({cpu:.1f} of CPU); off the true trend by {next(misses):.1%}, nominal {next(misses):.1%}"
    )
    return seconds


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    longest = max(timed(POTS, family) for family in ("negbin", "tweedie"))
    timed(4 * POTS, "negbin")
    raise SystemExit(longest > MOST_SECONDS)


if __name__ == "__main__":
    main()
