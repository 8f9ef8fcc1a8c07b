"""Whether the search reaches snow crab's lowest known minima, from slightly changed starts.

FOLDER holds the GMACS cases. Only each case's input files are read, so the search sees no earlier
fit. Each start gets a line as it ends, and each case a row of the closing table.
"""

import argparse
import os
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import lithodes
from lithodes.assessment.sources import named_draft

CASES = Path(__file__).absolute().parents[2] / "shared" / "gmacs"
# Within 2 of the best known, and release 1's minimum for 2024.
TARGETS = {"snow-2024": -25174.07, "snow-2025": -19173.39, "snow-2026": -19203.20}
CHANGE = 1e-3
LEAST_SHARE_MET, MOST_SECONDS = 0.9, 90


class Found(NamedTuple):
    objective: float
    ofl: float
    seconds: float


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


def searched(case: Path, start: int) -> Found:
    began, began_cpu = time.perf_counter(), time.process_time()
    draft = replace(named_draft(case, None, None, None), earlier_fit=None)
    if start:
        draft = replace(draft, settings=nudged(draft.settings, np.random.default_rng(start)))
    result = lithodes.assess(draft.validated())
    assert result.search
    assert result.advice
    found = Found(result.objective, result.advice.ofl, time.perf_counter() - began)
    print(
        f"{case.name} {start} {found.objective:.2f} {found.ofl:.4g}",
        f"{result.search.descents} {result.search.gradients}",
        f"{found.seconds:.0f} {time.process_time() - began_cpu:.0f}",
        flush=True,
    )
    return found


def span(values: tuple[float, ...], form: str) -> str:
    return " to ".join(dict.fromkeys(format(one, form) for one in (min(values), max(values))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", nargs="?", type=Path, default=CASES)
    parser.add_argument("--cases", nargs="+", default=list(TARGETS))
    parser.add_argument("--starts", nargs="+", type=int, default=range(10), help="0 is unchanged")
    asked = parser.parse_args()
    print("case start objective ofl descents gradients seconds cpu_seconds")
    every = {
        case: [searched(asked.folder / case, start) for start in asked.starts]
        for case in asked.cases
    }
    print("\n| Case | GMACS's run | The search | Its OFL (thousand t) | Starts on target | Time |")
    print("|---|---|---|---|---|---|")
    all_met = True
    for case, found in every.items():
        objectives, ofls, seconds = zip(*found, strict=True)
        earlier = named_draft(asked.folder / case, None, None, None).earlier_fit
        theirs = earlier.objective if earlier else np.nan
        met = sum(one <= TARGETS.get(case, theirs) for one in objectives)
        all_met &= met >= LEAST_SHARE_MET * len(found) and max(seconds) < MOST_SECONDS
        cells = f"{theirs:,.2f} | {span(objectives, ',.2f')} | {span(ofls, '.1f')}"
        print(f"| `{case}` | {cells} | {met} of {len(found)} | {span(seconds, '.0f')} s |")
    sys.exit(0 if all_met else "A target was missed.")


if __name__ == "__main__":
    main()
