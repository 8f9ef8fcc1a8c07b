"""Whether the search reaches snow crab's lowest known minima, from slightly changed starts.

Run it as `python benchmarks/search.py FOLDER`, where FOLDER holds the GMACS cases. Only each
case's input files are read, so the search sees no earlier fit.
"""

import argparse
import os
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import lithodes
from lithodes.assessment.sources import named_draft

# Within 2 of the best known, and release 1's minimum for 2024.
TARGETS = {"snow-2024": -25174.07, "snow-2025": -19173.39, "snow-2026": -19203.20}
CHANGE = 1e-3


def nudged(settings: Any, random: np.random.Generator) -> Any:
    """Each estimated parameter's start, moved a little of the way to one of its bounds."""
    if isinstance(settings, list | tuple):
        return [nudged(one, random) for one in settings]
    if not isinstance(settings, dict):
        return settings
    changed = {key: nudged(one, random) for key, one in settings.items()}
    start, bounds = settings.get("start"), settings.get("bounds")
    if isinstance(start, int | float) and bounds and not settings.get("fixed"):
        room = np.clip(random.choice(bounds) - start, -1, 1)
        changed["start"] = float(start + CHANGE * random.random() * room)
    return changed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cases", nargs="+", default=list(TARGETS))
    parser.add_argument("--starts", nargs="+", type=int, default=range(10), help="0 is unchanged")
    asked = parser.parse_args()
    print("case start objective met ofl descents gradients seconds cpu_seconds")
    for case in asked.cases:
        for start in asked.starts:
            began, began_cpu = time.perf_counter(), time.process_time()
            draft = replace(named_draft(asked.folder / case, None, None, None), earlier_fit=None)
            if start:
                draft = replace(
                    draft, settings=nudged(draft.settings, np.random.default_rng(start))
                )
            result = lithodes.assess(draft.validated())
            assert result.search
            assert result.advice
            print(
                f"{case} {start} {result.objective:.2f}",
                result.objective <= TARGETS[case] if case in TARGETS else "-",
                f"{result.advice.ofl:.4g} {result.search.descents} {result.search.gradients}",
                f"{time.perf_counter() - began:.0f} {time.process_time() - began_cpu:.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
