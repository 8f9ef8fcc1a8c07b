"""How many plausible slips move the advice by over 10% with no finding that points to them.

Each slip is made in a copy of a stock's folder, which is then fitted from its own starts. The
accepted assessments are also fitted as they are, for the false alarms.
"""

import argparse
import os
import random
import shutil
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("LITHODES_THREADS", "1")

from slip_edits import SLIPS, DoesNotApply, Folder, Slip

import lithodes
from lithodes.kinds.registry import installed

ROOT = Path(__file__).parents[1]
CASES = ROOT.parent / "shared" / "gmacs"
IMPORTED = ("eag-2025", "wag-2025", "nsrkc-2024", "smbkc-2024")
BUNDLED = ("aigkc-east", "nsrkc", "pigkc", "aigkc-tier5")
OLDER_MATHEMATICS = {"bbrkc-2024": "2.20.17", "tanner-2024": "2.20.19"}
MOVED = 0.1


def points_to(finding: lithodes.Finding, slip: Slip) -> bool:
    """It names the setting or file, or the table with the series and year if it has them."""
    if any(word in finding.message.replace(": ", ".") for word in slip.words):
        return True
    is_in_series = finding.series in slip.series or any(
        f"{slip.table}.{series}" in finding.message for series in slip.series
    )
    is_in_table = bool(slip.table) and finding.table in (slip.table, None)
    is_in_years = finding.year is None or not slip.years or finding.year in slip.years
    if not slip.series:
        return is_in_table and is_in_years and bool(finding.table or finding.series)
    return is_in_years and (is_in_series or (finding.table == slip.table and not finding.series))


def shift(base: lithodes.Assessment, result: lithodes.Assessment) -> float:
    assert base.advice
    if result.advice is None:
        return -1.0
    pairs = ((base.advice.ofl, result.advice.ofl), (base.advice.abc, result.advice.abc))
    return max((new / old - 1 for old, new in pairs if old and new is not None), key=abs)


def try_slip(job: tuple[Path, lithodes.Assessment, str]) -> tuple[str, str]:
    """The outcome of one slip, and a line about it."""
    source, base, seed = job
    draw = random.Random(seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder, slip = Folder(shutil.copytree(source, Path(scratch, "stock")), draw), None
        while slip is None:
            with suppress(DoesNotApply):
                slip = draw.choice(SLIPS)(folder)
        try:
            result = lithodes.assess(folder.path)
        except lithodes.InputError as fault:
            return "refused", f"{source.name}: {slip.said}: {fault.problem:.100}"
    known = {(one.code, one.table, one.series, one.year) for one in base.findings}
    new = [
        one for one in result.findings if (one.code, one.table, one.series, one.year) not in known
    ]
    moved, codes = shift(base, result), sorted({one.code for one in new})
    line = f"{source.name}: {slip.said}: {moved:+.0%} {' '.join(codes)}"
    if abs(moved) <= MOVED:
        return "harmless", line
    return "found" if any(points_to(one, slip) for one in new) else "MISSED", line


def report_slips(count: int, seed: int, workers: int | None, every: bool) -> bool:
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(workers) as pool:
        for case in IMPORTED:
            lithodes.import_gmacs(CASES / case, Path(scratch, case))
        sources = [
            *(Path(scratch, case) for case in IMPORTED),
            *(installed().stock(name).folder for name in BUNDLED),
            ROOT / "examples" / "small-stock",
        ]
        bases = list(pool.map(lithodes.assess, sources))
        # The simple stocks have few places for a slip, so they get fewer.
        each = [
            one
            for one in zip(sources, bases, strict=True)
            for _ in range(3 if one[1].recruitment else 1)
        ]
        jobs = [(*each[at % len(each)], f"{seed} {at}") for at in range(count)]
        tried = dict.fromkeys(pool.map(try_slip, jobs))
    outcomes = Counter(outcome for outcome, _ in tried)
    for outcome, line in sorted(tried):
        if every or outcome == "MISSED":
            print(f"{outcome:9}{line}")
    missed, moved = outcomes["MISSED"], outcomes["MISSED"] + outcomes["found"]
    print(
        f"\n{len(tried)} different slips: {outcomes['refused']} refused, {outcomes['harmless']} "
        f"moved the OFL and ABC by {MOVED:.0%} or less, and {moved} by more.\nOf those, {missed} "
        f"({missed / max(moved, 1):.1%}) had no finding that points to them.\n"
    )
    return missed < 0.05 * moved


def findings_of(case: Path) -> str:
    try:
        stock = lithodes.read_stock(case, gmacs_version=OLDER_MATHEMATICS.get(case.name))
    except lithodes.InputError:
        return f"{case.name:22}not read"
    findings = lithodes.assess(stock).findings
    counts = Counter(one.severity for one in findings)
    codes = " ".join(sorted({one.code for one in findings if one.severity != "note"}))
    return f"{case.name:22}{counts['serious']} serious, {counts['doubt']:2} doubts  {codes}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--slips", type=int, default=400)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--every", action="store_true", help="Print each slip, not only misses.")
    parser.add_argument("--no-false-alarms", action="store_true")
    options = parser.parse_args()
    is_met = not options.slips or report_slips(
        options.slips, options.seed, options.workers, options.every
    )
    if not options.no_false_alarms:
        with ProcessPoolExecutor(options.workers) as pool:
            cases = sorted(one.parent for one in CASES.glob("*/gmacs.dat"))
            print(*pool.map(findings_of, cases), sep="\n")
    raise SystemExit(not is_met)


if __name__ == "__main__":
    main()
